"""Tells the studio's own exports, which it may replace, from a user's work.

An export carries a checksum in a comment, so one that was edited counts as the user's. A table has
no place for a comment, and the first two releases wrote none. Those files are known by their form.
"""

import csv
import re
import tomllib
from collections.abc import Callable
from datetime import datetime
from hashlib import sha256
from pathlib import Path

WRITER = "Mechanism Studio"
LARGEST = 100_000_000  # bytes: no export but a table is larger
_WORDS = f"Written by {WRITER}, checksum "
_SEALS = {"toml": "# {}\n", "svg": "<!-- {} -->\n", "dxf": "999\n{}\n"}
TABLES = "csv", "tsv", "txt", "dat", "xlsx"
READABLE = *_SEALS, *TABLES  # the formats that may hold a user's input


def _seal(content: bytes, suffix: str) -> bytes:
    checksum = sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]
    return _SEALS[suffix].format(_WORDS + checksum).encode()


def sealed(content: bytes, suffix: str) -> bytes:
    """With its checksum, if the format has comments. A DXF file must end with its EOF."""
    if suffix not in _SEALS:
        return content
    seal = _seal(content, suffix)
    return seal + content if suffix == "dxf" else content + seal


def is_own(path: Path, suffix: str) -> bool:
    """Whether the studio exported this file, and nobody has changed it since."""
    try:
        if suffix in TABLES:
            return _is_own_table(path)
        if path.stat().st_size > LARGEST:
            return False
        content = path.read_bytes().replace(b"\r\n", b"\n")
        if _WORDS.encode() not in content:
            return _UNSEALED[suffix](content.decode())
    except (OSError, ValueError, RecursionError, csv.Error):
        return False
    length = len(_seal(b"", suffix))
    return content == sealed(content[length:] if suffix == "dxf" else content[:-length], suffix)


_MOTION_COLUMN = (
    r"(?:time|input|speed|acceleration|input_effort|power|shaking_force|output|transmission_angles"
    r"|points|links|sliders|pin_forces|slider_forces)(?:\.[^\t]+)?"
)
_NUMBER_HEADERS = (
    rf"(?=.*\tpoints\.[^\t]+\.position\.x\t)(?:{_MOTION_COLUMN}\t)+",
    r"(?:\w+\t)+joint1\t(?:(?:joint|effort|speed)\d+\t)*(?:position_error\t)?conditioning\t",
    r"cycle_percent\trocker_angle\tx\ty\trod_tilt\t",
)
_PARTS_HEADER = "part kind from_layer to_layer length width hole_diameter holes unit"


def _is_own_table(path: Path) -> bool:
    """It has our headings, and every number as Python writes it. People and spreadsheets don't."""
    units: tuple[str, ...]
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = csv.reader(file)
        header = next(rows, [])
        if header == _PARTS_HEADER.split():
            numbers, units = slice(4, 7), ("mm", "cm", "m", "in")
        elif any(re.fullmatch(form, "\t".join([*header, ""])) for form in _NUMBER_HEADERS):
            numbers, units = slice(None), ()
        else:
            return False
        return all(
            len(row) == len(header)
            and (not units or row[-1] in units)
            and all(not cell or cell == repr(float(cell)) for cell in row[numbers])
            for row in rows
        )


def _is_unsealed_toml(text: str) -> bool:
    import tomli_w

    heading, _, body = text.partition("\n")
    form = r"# Run \d+, trial \d+\.(?: It is not feasible\.)?|# A copy of a drawing\."
    return bool(re.fullmatch(form, heading)) and body == tomli_w.dumps(tomllib.loads(body))


_PART_LINE = (
    r'<g><title>[^<]*</title>|<path d="M [^"]*"(?: stroke="#D55E00" [^>]*)?/>'
    r'|<circle cx="[^"]*" cy="[^"]*" r="[^"]*"/>|</g>'
)
_PARTS_SVG = (
    r'<svg xmlns="[^"]*" width="[^"]*" height="[^"]*" viewBox="[^"]*" fill="none" [^>]*>\n'
    rf'<g id="parts" stroke="#000">\n(?:(?:{_PART_LINE})\n)+'
    rf'<g id="assembly" stroke="#0072B2">\n(?:(?:{_PART_LINE})\n)+'
    r'<g id="labels" [^>]*>\n(?:<text transform=[^<]*</text>\n)*</g>\n</svg>\n?'
)
_MATPLOTLIB = r'<\?xml version="1.0" encoding="utf-8" standalone="no"\?>\n<!DOCTYPE svg PUBLIC'
# Our titles are text, set to the left: bold on a plot, and small on a manipulator's pose.
_TITLE = (
    r'<text style="font-weight: 700; font-size: 11px;[^"]*text-anchor: start"'
    r'|<text style="font-size: 9px;[^"]*text-anchor: start"[^>]*>\w+ = '
)


def _is_unsealed_svg(text: str) -> bool:
    if re.match(_MATPLOTLIB, text):
        return "<dc:title>Matplotlib v" in text and bool(re.search(_TITLE, text))
    return bool(re.fullmatch(_PARTS_SVG, text))


def _is_unsealed_dxf(text: str) -> bool:
    """It has our layers, and ezdxf saved it as soon as it had made it."""
    stamps = [datetime.fromisoformat(stamp) for stamp in re.findall(r" @ (\d{4}-\S+)\n", text)]
    return (
        "\n$LASTSAVEDBY\n  1\nezdxf\n" in text
        and "\nassembly\n 70\n0\n 62\n8\n" in text
        and "\nlabels\n 70\n0\n 62\n3\n" in text
        and len(stamps) == 2
        and abs(stamps[1] - stamps[0]).total_seconds() < 5
    )


_UNSEALED: dict[str, Callable[[str], bool]] = {
    "toml": _is_unsealed_toml,
    "svg": _is_unsealed_svg,
    "dxf": _is_unsealed_dxf,
}
