"""The curves of an SVG or DXF drawing, for the user to choose from."""

from pathlib import Path

import numpy as np
from fastapi import APIRouter, Response
from pydantic import BaseModel

from studio.core.errors import located
from studio.files.drawings.keys import DrawingKeys
from studio.files.text import confined
from studio.web.encoding import reply
from studio.web.sheet import Sheet

router = APIRouter()
UNITS = "mm", "cm", "m", "in", "ft", "mil", "px", "pt"  # those that are offered
SHOWN = 1000  # of the largest curves


class Named(BaseModel):
    sheet: Sheet
    file: str  # as the sheet names it


@router.post("/sheet/drawing")
def curves(named: Named) -> Response:
    """The largest first, in the drawing's own unit."""
    from studio.files.drawings.reading import OpenDrawing

    with located(named.file):
        folder = confined(Path(named.sheet.name)).parent
        drawing = OpenDrawing(DrawingKeys(file=named.file), folder, None)
        whole = drawing.whole
        whole.require_lines()
    listed = [
        {
            "number": number,
            "name": whole.drawn.name_of(line),
            "is_closed": line.is_closed,
            "size": line.box[2:] - line.box[:2],
            "points": np.column_stack([line.points.real, line.points.imag]),
        }
        for number, line in whole.largest_first(whole.lines)[:SHOWN]
    ]
    layers = list(dict.fromkeys(stroke.layer for stroke in whole.drawn.strokes))
    return reply(
        {
            "curves": listed,
            "layers": list(filter(None, layers)) if layers[1:] else [],
            "units": UNITS,
            "extent": drawing.extent(),
        }
    )
