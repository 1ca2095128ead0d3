"""Rows of numbers that are given to a command as a file, or to a function as a list."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from studio.core.arrays import Floats
from studio.core.errors import InputError
from studio.files import limits
from studio.files.columns import Role
from studio.files.table import Source, read_table

Listing = str | Path | Sequence[Sequence[float]] | Floats


class Listed(NamedTuple):
    values: Floats  # (row, role)
    places: list[str]  # of each row, for a message
    notes: list[str]


def read_listing(listing: Listing, roles: list[Role], unit: str | None) -> Listed:
    """A list has a column for each role that isn't optional, and may go on with the others."""
    if isinstance(listing, str | Path):
        try:
            taken = read_table(Source(file=str(Path(listing).expanduser())), Path(), roles)
        except InputError as error:  # there is no problem file here to put keys in
            remedy = (
                f"Keep just those columns, and head them {', '.join(role.name for role in roles)}."
            )
            head, found, _ = str(error).partition(" Choose ")
            raise InputError(f"{head} {remedy}" if found else str(error)) from None
        if unit and taken.unit not in ("", unit):
            raise InputError(
                f"{listing}: is in {taken.unit}, but the machine is in {unit}. Use one unit."
            )
        places = [f"row {k} of {listing}, on line {line}" for k, line in enumerate(taken.lines, 1)]
        return Listed(taken.values, places, [taken.note])
    try:
        values = np.array(listing, float)
    except (ValueError, TypeError):
        values = np.empty(0)
    needed = [role.name for role in roles if not role.optional]
    fits = values.ndim == 2 and len(needed) <= values.shape[1] <= len(roles)
    if not (
        fits and 0 < len(values) <= limits.SWEEP_POSES and (abs(values) <= limits.MAGNITUDE).all()
    ):
        raise InputError(
            f"table: won't do. Give a file, or rows of finite numbers: {', '.join(needed)}."
        )
    return Listed(values, [f"row {k}" for k in range(1, len(values) + 1)], [])
