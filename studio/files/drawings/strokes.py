"""What a reader of drawings gives: each line or curve as a polyline, with its names."""

from typing import Literal, NamedTuple

from studio.core.arrays import Floats
from studio.core.errors import InputError

# A later kind is read only if there is nothing of an earlier kind.
Kind = Literal["lines", "hatches", "faces", "shapes that paint nothing", "points"]
CHOOSE = "Choose one by its number or name"  # in the message that the page answers with a picture


class Stroke(NamedTuple):
    points: Floats  # (point, 3); a closed one ends with its first
    names: tuple[str, ...] = ()  # all that choose it, the most telling first
    layer: str = ""
    kind: Kind = "lines"
    is_clipped: bool = False


class DrawingContent(NamedTuple):
    strokes: list[Stroke]
    unit: str | None
    notes: tuple[str, ...] = ()


def too_many(what: str, limit: int) -> InputError:
    return InputError(f"has more than {limit:,} {what}. Save just the curve that you want.")


class Tally:
    """Refuses a drawing as soon as it has too much of something, before the slow work on it."""

    def __init__(self, what: str, limit: int) -> None:
        self.what, self.limit, self.count = what, limit, 0

    def add(self, count: int = 1) -> None:
        self.count += count
        if self.count > self.limit:
            raise too_many(self.what, self.limit)
