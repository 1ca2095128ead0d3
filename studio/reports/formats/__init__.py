"""The formats that a design can be exported in. The command line and the page offer all of them.

`studio --help` reads this list, so a format's writer is imported only when it is used.
"""

from collections.abc import Collection
from typing import Literal, NamedTuple

from studio.reports.contents import CONTENTS, Content

Option = Literal["parts", "plot"] | None  # of `export`; it tells formats with one ending apart


class Format(NamedTuple):
    label: str  # on the page's button
    endings: tuple[str, ...]
    content: Content
    writer: str  # module:function in this folder, which takes an `ExportOrder`
    options: tuple[Option, ...] = (None,)


FORMATS = [
    Format("DXF", ("dxf",), "parts", "parts:write_dxf"),
    Format("SVG", ("svg",), "parts", "parts:write_svg"),
    Format("STL", ("stl",), "parts", "parts:write_stl"),
    Format("STL, a file a part", ("stl",), "parts", "parts:write_stl", ("parts",)),
    Format("STEP", ("step", "stp"), "parts", "parts:write_step"),
    Format("STEP, a file a part", ("step", "stp"), "parts", "parts:write_step", ("parts",)),
    Format("Parts list", ("csv",), "parts", "parts:write_list", ("parts",)),
    Format("Mechanism file", ("toml",), "file", "text:write_file"),
    Format("Motion table", ("csv",), "table", "text:write_table"),
    Format("Report", ("html",), "report", "report:write_report"),
    Format("GIF", ("gif",), "animation", "pictures:write_gif"),
    Format("PNG", ("png",), "picture", "pictures:write_picture", (None, "plot")),
    Format("SVG plot", ("svg",), "picture", "pictures:write_picture", ("plot",)),
    Format("PDF", ("pdf",), "picture", "pictures:write_picture", (None, "plot")),
]


def by_ending(option: Option = None) -> dict[str, Format]:
    return {ending: one for one in FORMATS if option in one.options for ending in one.endings}


def listed(contents: Collection[Content] = CONTENTS) -> str:
    """The usual endings for these kinds of export, as words."""
    usual = (one for one in FORMATS if None in one.options and one.content in contents)
    *others, last = (f".{one.endings[0]}" for one in usual)
    return f"{', '.join(others)} or {last}" if others else last
