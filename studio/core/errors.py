"""The one exception that users are meant to read."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from numbers import Integral, Real


class InputError(ValueError):
    """Something the user supplied can't be used. The message gives the place, cause and remedy."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file or key in front of any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def suggest(word: str, choices: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest valid one, or else the list."""
    names = list(choices)
    # A lower bound looks much like an upper one, and means the opposite.
    opposite = {"min": "max", "max": "min"}.get(word.lower()[:3], "\0")
    lowered = {name.lower(): name for name in names if not name.startswith(opposite)}
    if close := get_close_matches(word.lower()[:100], lowered, n=1):
        return f"Did you mean '{lowered[close[0]]}'?"
    if not names:
        return "There are none."
    return f"Choose from {', '.join(names[:30])}{', ...' if len(names) > 30 else ''}."


def whole(name: str, value: object, least: int, most: int = 2**63 - 1) -> int:
    """A plain integer from any kind of whole number, NumPy's too."""
    if not (
        isinstance(value, Real) and least <= float(value) <= most and float(value).is_integer()
    ):
        raise InputError(
            f"{name}: {value!r:.40} won't do. Give a whole number from {least} to {most}."
        )
    return int(min(int(value) if isinstance(value, Integral) else float(value), most))
