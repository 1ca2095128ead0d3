"""Rows of numbers that are given to a command as a file, or to a function as a list."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from studio.core.arrays import Floats
from studio.core.errors import InputError, located
from studio.files import limits
from studio.files.columns import Role
from studio.files.table import Source, read_table
from studio.files.text import decode, read_bytes

Listing = str | Path | Sequence[Sequence[float]] | Floats


class Listed(NamedTuple):
    columns: dict[Role, Floats]
    places: list[str]  # of each row, for a message
    notes: list[str]


def exported_headings(listing: Listing) -> list[str]:
    """Those of a motion that the studio wrote, in which most columns are results. Otherwise none."""
    if not isinstance(listing, str | Path) or Path(listing).suffix.lower() != ".csv":
        return []
    with located(listing):
        text, _ = decode(read_bytes(Path(listing).expanduser(), limits.TABLE_BYTES))
    headings = [cell.strip('"') for cell in re.split("[,;\t]", text.partition("\n")[0])]
    is_motion = any(re.fullmatch(r"points\..+\.position\.x", heading) for heading in headings)
    return headings if is_motion else []


def read_listing(
    listing: Listing, roles: list[Role], unit: str | None, headings: list[str] | None = None
) -> Listed:
    """A list has a column for each role, or for each that isn't optional.

    `headings` choose a file's columns, one for each role.
    """
    needed = [role for role in roles if not role.optional]
    wanted = ", ".join(role.name + " (optional)" * role.optional for role in roles)
    if isinstance(listing, str | Path):
        try:
            taken = read_table(
                Source.read({"file": str(Path(listing).expanduser()), "columns": headings}),
                Path(),
                roles,
            )
        except InputError as error:  # there is no problem file here to put keys in
            remedy = f"Keep just those columns, and head them {wanted}."
            message = re.sub(r"Mend it or, if the table .*", "Mend it.", str(error))
            head, found, _ = message.partition(" Choose ")
            raise InputError(f"{head} {remedy}" if found else message) from None
        if unit and taken.unit not in ("", unit):
            raise InputError(
                f"{listing}: is in {taken.unit}, but the machine is in {unit}. Use one unit."
            )
        places = [f"row {k} of {listing}, on line {line}" for k, line in enumerate(taken.lines, 1)]
        order = needed + [role for role in roles if role.optional]
        return Listed(dict(zip(order, taken.values.T, strict=False)), places, [taken.note])
    try:
        values = np.array(listing, float)
    except (ValueError, TypeError):
        values = np.empty(0)
    fits = values.ndim == 2 and values.shape[1] in (len(needed), len(roles))
    if not (
        fits and 0 < len(values) <= limits.SWEEP_POSES and (abs(values) <= limits.MAGNITUDE).all()
    ):
        raise InputError(f"table: won't do. Give a file, or rows of finite numbers: {wanted}.")
    order = roles if values.shape[1] == len(roles) else needed
    return Listed(
        dict(zip(order, values.T, strict=True)), [f"row {k}" for k in range(1, len(values) + 1)], []
    )
