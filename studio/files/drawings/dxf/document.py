"""A DXF file as an ezdxf document, however its program laid out the text."""

import io
import logging
import re
from typing import NamedTuple

from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader

from studio.core.errors import InputError
from studio.files.text import decode

UNREADABLE = "is not a DXF file that can be read. Save it again as DXF."
# By the value of $INSUNITS, from 1.
_UNITS = (
    "in ft mile mm cm m km microinch mil yd angstrom nm um dm dam hm gigametre au light-year parsec "
    "survey-ft survey-in survey-yd survey-mile"
)
_NUMBER = re.compile(rb"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")
_SHAPES = (
    b"LINE",
    b"ARC",
    b"CIRCLE",
    b"ELLIPSE",
    b"SPLINE",
    b"LWPOLYLINE",
    b"VERTEX",
    b"POINT",
    b"INSERT",
    b"HATCH",
)
_SUBCLASSES = {b"LWPOLYLINE": b"AcDbPolyline", b"SPLINE": b"AcDbSpline", b"ELLIPSE": b"AcDbEllipse"}
_COMMON = 5, 6, 8, 60, 62, 67, 330  # the group codes that any entity may have
Tag = tuple[int, bytes]

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # else it prints what it mends


class Document(NamedTuple):
    drawing: Drawing
    unit: str | None
    damaged: list[str]  # the types of the entities that could not be kept


def _records(content: bytes) -> list[list[Tag]]:
    """Each starts with a tag of code 0. Lines may end in any way, and have spaces round them."""
    if b"\0" in content[:20]:
        content = decode(content)[0].encode()
    lines = (
        content.removeprefix(b"\xef\xbb\xbf")
        .strip(b" \t\r\n\x1a\0")
        .replace(b"\r\r\n", b"\n")
        .splitlines()
    )
    records: list[list[Tag]] = []
    for k in range(0, len(lines) - 1, 2):
        code, value = int(lines[k]), lines[k + 1].strip()
        if code == 0:
            records.append([])
        elif 10 <= code < 60 and records and records[-1][0][1] in _SHAPES:
            value = value.replace(b",", b".")  # some programs follow their language's decimal sign
            if not _NUMBER.fullmatch(value):
                raise InputError(
                    f"line {k + 2}: {value.decode(errors='replace')!r:.40} is not a number. "
                    "Save the drawing again."
                )
        if records and code != 999:
            records[-1].append((code, value))
        if (code, value) == (0, b"EOF"):
            break
    return records


def _with_subclasses(record: list[Tag]) -> list[Tag]:
    """Scripts often leave out the markers that the library needs."""
    first, *tags = record
    if first[1] not in _SUBCLASSES or (100, _SUBCLASSES[first[1]]) in tags:
        return record
    common = [t for t in tags if t[0] in _COMMON]
    own = [t for t in tags if t[0] not in (*_COMMON, 100)]
    return [first, (100, b"AcDbEntity"), *common, (100, _SUBCLASSES[first[1]]), *own]


def _tidied(content: bytes) -> bytes:
    records = list(map(_with_subclasses, _records(content)))
    kinds = [record[0][1] for record in records]
    if b"SECTION" not in kinds:
        raise InputError(UNREADABLE)
    sections = [k for k, record in enumerate(records) if record[1:2] == [(2, b"ENTITIES")]]
    if not sections or not {b"ENDSEC", b"EOF"} & set(kinds[sections[-1] :]):
        raise InputError("is cut short, so some of its lines may be missing. Save it again.")
    # With no version, or that of R12, the library would drop the markers again.
    if set(kinds) & {*_SUBCLASSES, b"HATCH"}:
        if records[0][1:2] != [(2, b"HEADER")]:
            records[:0] = [(0, b"SECTION"), (2, b"HEADER")], [(0, b"ENDSEC")]
        header, version = records[0], [(9, b"$ACADVER"), (1, b"AC1015")]
        if version[0] not in header:
            header[2:2] = version
        elif header[place := header.index(version[0]) + 1] < version[1]:
            header[place] = version[1]
    return b"".join(b"%d\n%b\n" % tag for record in records for tag in record)


def document_of(content: bytes) -> Document:
    if content.startswith(b"AutoCAD Binary DXF"):
        drawing = Drawing.load(binary_tags_loader(content))
        auditor = drawing.audit()
    else:
        content = _tidied(content)
        drawing, auditor = recover.read(io.BytesIO(content))
    # The library makes up a unit if the file states none.
    code = drawing.header.get("$INSUNITS") if b"$INSUNITS" in content else None
    removals = (
        re.match(r"(?:Removed|Deleted)\b.*?\b([A-Z]+)\(#", fix.message) for fix in auditor.fixes
    )
    damaged = [found[1] for found in removals if found and found[1].encode() in _SHAPES]
    return Document(drawing, dict(enumerate(_UNITS.split(), 1)).get(code or 0), damaged)
