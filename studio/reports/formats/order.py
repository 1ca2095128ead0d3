"""What a format's writer is given."""

from dataclasses import dataclass
from pathlib import Path

from studio.reports.view import View
from studio.studies.designs import Design


@dataclass(frozen=True)
class ExportOrder:
    """A writer returns the files that it wrote, or None if that is just `path`."""

    design: Design
    view: View
    path: Path
    force: bool  # replace a file that the studio did not write
    unit: str | None  # as the user asked
    hole: float | None
    is_apart: bool  # each solid gets a file of its own
    is_resized: bool
    plot: str | None
    point: str | None
