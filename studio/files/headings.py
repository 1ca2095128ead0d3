"""What the text over a column says: what it is called, and what it is measured in."""

import math
import re
from typing import Literal, NamedTuple

from studio.files.rows import Row

Kind = Literal["an angle", "a length", "a time", "a percentage", "a count", "another quantity", ""]

DEGREES_PER = {"deg": 1.0, "rad": 180 / math.pi, "mrad": 0.18 / math.pi, "rev": 360.0}
DEGREES_PER |= {"arcmin": 1 / 60, "gon": 0.9}
SECONDS_PER = {"ms": 1e-3, "min": 60.0}
# Each unit, its kind, and where it counts. Short ones are words too: "rev B" is a revision.
_ANYWHERE, _LAST, _ALONE = r"(?<![a-z])(?:{})(?![a-z])", r"(?:^|[\s_/,])(?:{})$", "^(?:{})$"
_UNITS: tuple[tuple[str, Kind, str], ...] = (
    ("rate", "another quantity", _ANYWHERE.format(r"(?:deg|rad|°|[cm]?m|in)\s*/\s*[a-z°]+|rpm")),
    ("%", "a percentage", "%|percent|pct"),
    ("mrad", "an angle", _ANYWHERE.format("mrads?|milliradians?")),
    ("rad", "an angle", _ANYWHERE.format("rads?|radians?")),
    ("deg", "an angle", _ANYWHERE.format("degs?|degrees?") + "|°"),
    ("arcmin", "an angle", _ANYWHERE.format("arcmin|arc min")),
    ("gon", "an angle", _ALONE.format("gon")),
    ("rev", "an angle", _LAST.format("revs?|revolutions?") + "|" + _ALONE.format("turns?")),
    *((unit, "a length", _LAST.format(unit)) for unit in ("mm", "cm", "ft")),
    ("um", "a length", _LAST.format("[µμu]m")),
    ("in", "a length", _LAST.format("inch|inches") + "|" + _ALONE.format("in")),
    ("m", "a length", _ALONE.format("m")),
    ("ms", "a time", _LAST.format("ms")),
    ("s", "a time", _LAST.format("sec|seconds") + "|" + _ALONE.format("s")),
    ("min", "a time", _ALONE.format("min")),
    ("load", "another quantity", _ALONE.format(r"k?n|n[ .·]?m|lbf?|kg|m?v|bar|[km]?pa|hz|k?w")),
)
_BY_NAME: dict[Kind, set[str]] = {
    "a time": {"time"},
    "another quantity": {"speed", "velocity", "acceleration", "jerk", "torque", "force"},
}
_COUNTS = {"n", "no", "nr", "index", "idx", "id", "row", "point", "pt", "sample", "step", "frame"}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_SENTENCE = 3  # more words than this, and no unit, are a remark and not a name


class Heading(NamedTuple):
    text: str = ""
    name: str = ""  # without what is in brackets
    words: frozenset[str] = frozenset()  # "x?" stands for a name such as Ax or dx
    unit: str = ""
    kind: Kind = ""
    is_sure: bool = False  # its unit stands in brackets, or in a row of its own

    def says(self, name: str) -> bool:
        """As a word of its own, or as several that may have digits, such as `crank 2`."""
        inner, outer = (
            " ".join(re.findall(r"[^\W\d_]+|\d+", t.lower())) for t in (name, self.name)
        )
        is_compound = not name.isalpha() and bool(inner)
        return name in self.words or (is_compound and f" {inner} " in f" {outer} ")


def unit_of(text: str, alone: bool = True) -> tuple[str, Kind]:
    """The unit that a text names. If it is a column's name, it is not a unit `alone`."""
    text = text.lower().strip() if alone else f"name {text.lower().strip()}"
    return next(((u, kind) for u, kind, form in _UNITS if re.search(form, text)), ("", ""))


def read_heading(name: str, below: str = "") -> Heading:
    """From a column's name, and the text under it in a row of units."""
    stated = [unit_of(text) for text in (below.strip("[()]"), *_BRACKETS.findall(name)[::-1])]
    plain = " ".join(_BRACKETS.sub(" ", name).split())
    sure = next((found for found in stated if found[0]), None)
    unit, kind = sure or unit_of(plain, alone=False)
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", plain).lower())
    if not unit and words[1:] and words[-1] in ("m", "in"):
        unit = words[-1]  # too likely a mere word to say what kind of column it is
    if len(words) == 1 and (axis := re.fullmatch("[a-qs-w]([xyz])|([xyz])[a-z]", words[0])):
        words.append(f"{axis[1] or axis[2]}?")
    if not kind:
        kind = next((kind for kind, names in _BY_NAME.items() if names & set(words)), "")
        kind = "a count" if plain == "#" or (words and set(words) <= _COUNTS) else kind
    is_remark = len(words) > _SENTENCE and not unit
    return Heading(
        f"{name} {below}".strip(),
        plain,
        frozenset(() if is_remark else words),
        unit,
        "" if is_remark else kind,
        bool(sure),
    )


def _is_unit(text: str) -> bool:
    bracketed = _BRACKETS.fullmatch(text)
    return bool(
        bracketed or text == "-" or (len(text) < 12 and " " not in text and unit_of(text)[0])
    )


def _holds_headings(row: Row, texts: list[str], vocabulary: set[str]) -> bool:
    """A comment does only if it could hardly be anything else."""
    if not row.comment:
        return len(texts) > 1
    headings = list(map(read_heading, texts))
    has_units = any(
        heading.is_sure or (heading.unit and "_" in heading.text) for heading in headings
    )
    return len(texts) == sum(cell != "" for cell in row.cells) > 1 and (
        (has_units and all(heading.words or heading.unit for heading in headings))
        or all(heading.words and heading.words <= vocabulary | {"angle"} for heading in headings)
        or (not row.spaced and not any(" " in text for text in texts))
    )


def find_headings(above: list[Row], columns: list[int], vocabulary: set[str]) -> dict[int, Heading]:
    """Each column's name, and perhaps its unit in a second row, from the rows above the numbers."""
    units: dict[int, str] = {}
    for row in reversed(above[-2:]):
        texts = {k: text for k in columns if isinstance(text := row.cell(k), str) and text}
        if texts and not units and all(map(_is_unit, texts.values())):
            units = texts
        elif _holds_headings(row, list(texts.values()), vocabulary):
            return {k: read_heading(texts.get(k, ""), units.get(k, "")) for k in columns}
    return {k: read_heading("", units.get(k, "")) for k in columns}
