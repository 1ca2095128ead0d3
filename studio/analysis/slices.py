"""A manipulator's workspace: areas, volumes and maps."""

from collections.abc import Mapping, Sequence

import numpy as np

from studio.analysis.machine import CHUNK, Machine, Ranges
from studio.core.analyses import (
    Slice,
    Workspace,
)
from studio.core.arrays import Floats
from studio.core.errors import InputError, suggest
from studio.files import limits
from studio.files.document import Source
from studio.kinematics.spatial import indices


def _grid(
    machine: Machine, at: Mapping[str, float], ranges: Ranges, cells: int
) -> tuple[list[Floats], Floats]:
    """The centres of the cells along each axis, and the pose of every cell."""
    axes = [low + (high - low) * (np.arange(cells) + 0.5) / cells for low, high in ranges.values()]
    fixed = [
        at.get(name, value) for name, value in zip(machine.coordinates, machine.home, strict=True)
    ]
    poses = np.tile(fixed, (cells ** len(axes), 1))
    for name, values in zip(ranges, np.meshgrid(*axes, indexing="ij"), strict=True):
        poses[:, machine.coordinates.index(name)] = values.ravel()
    return axes, poses


def _bounds(machine: Machine, axes: Sequence[str], at: Mapping[str, float]) -> Ranges:
    """Ranges that just hold what the machine reaches, from a coarse look."""
    cells, ranges = 60 if len(axes) == 2 else 24, {name: machine.extent[name] for name in axes}
    poses = _grid(machine, at, ranges, cells)[1]
    reached = poses[machine.reaches(poses)]
    for name, (low, high) in ranges.items() if len(reached) else ():
        values, pad = reached[:, machine.coordinates.index(name)], 2.5 * (high - low) / cells
        ranges[name] = max(values.min() - pad, low), min(values.max() + pad, high)
    return ranges


def _maps(machine: Machine, poses: Floats) -> dict[str, Floats]:
    """Each index at each pose, NaN where it is out of reach."""
    reach = machine.reaches(poses)
    names = ["isotropy", "largest_singular_value"] + ["parasitic_shift", "parasitic_turn"] * (
        machine.kinematics.has_parasitic_motion
    )
    maps, reached = np.full((len(names), len(poses)), np.nan), np.flatnonzero(reach)
    for start in range(0, len(reached), CHUNK):
        rows = reached[start : start + CHUNK]
        posture = machine.kinematics.inverse(poses[rows])
        values = indices.singular_values(machine.kinematics, machine.matrix(posture))
        maps[:2, rows] = values[:, -1] / values[:, 0], values[:, 0]
        if posture.parasitic is not None:
            maps[2:, rows] = np.hypot(*posture.parasitic.T[:2]), abs(posture.parasitic[:, 2])
    return dict(zip(names, maps, strict=True))


def _volume(machine: Machine, at: Mapping[str, float]) -> float | None:
    """Of the positions reached at one orientation."""
    if machine.coordinates[:3] != ("x", "y", "z"):
        return None
    ranges = _bounds(machine, "xyz", at)
    share = machine.reaches(_grid(machine, at, ranges, 50)[1]).mean()
    return float(share * np.prod(np.ptp(list(ranges.values()), axis=1)))


def slices(
    machines: Sequence[Machine],
    axes: Sequence[str],
    at: Mapping[str, float],
    ranges: Ranges,
    cells: int,
) -> Workspace:
    """One slice through each machine's workspace, on a grid that fits it."""
    designs: list[Slice] = []
    given = ranges
    for machine in machines:
        ranges = (
            {name: given[name] for name in axes}
            if len(given) == 2
            else _bounds(machine, axes, at) | given
        )
        centres, poses = _grid(machine, at, ranges, cells)
        maps = _maps(machine, poses)
        reach = np.isfinite(maps["isotropy"])
        figures = {
            name: {
                "min": float(v[reach].min()),
                "mean": float(v[reach].mean()),
                "max": float(v[reach].max()),
            }
            for name, v in maps.items()
            if reach.any()
        }
        designs.append(
            {
                "name": str(machine.place),
                "manipulator": machine.keys.manipulator,
                "at": {
                    n: float(v)
                    for n, v in zip(machine.coordinates, poses[0], strict=True)
                    if n not in axes
                },
                "area": float(reach.mean() * np.prod(np.ptp(list(ranges.values()), axis=1))),
                "indices": figures,
                "grid": centres,
                "maps": {
                    name: values.reshape(cells, cells)
                    for name, values in {"reach": reach, **maps}.items()
                },
            }
        )
    length = next((machine.length for machine in machines if machine.length), None)
    return {
        "characteristic_length": length,
        "axes": list(axes),
        "designs": designs,
    }


def workspace(
    *manipulators: Source,
    axes: Sequence[str] | None = None,
    at: Mapping[str, float] | None = None,
    ranges: Mapping[str, tuple[float, float]] | None = None,
    cells: int = 200,
    characteristic_length: float | None = None,
) -> Workspace:
    """The area and maps of a slice through one or two workspaces, and their volumes.

    The slice spans two `axes`; the other coordinates are those in `at`, or else each home's.
    """
    if not 1 <= len(manipulators) <= 2:
        raise InputError("give one manipulator, or two to compare.")
    if not 2 <= cells <= limits.GRID_CELLS**0.5:
        raise InputError(
            f"cells: {cells} won't do. Give 2 to {limits.GRID_CELLS**0.5:.0f} along each axis."
        )
    first = Machine(manipulators[0], characteristic_length)
    # Indices compare only at one length.
    machines = [
        first,
        *(Machine(other, first.length or characteristic_length) for other in manipulators[1:]),
    ]
    axes, at, ranges = list(axes or first.coordinates[:2]), dict(at or {}), dict(ranges or {})
    for machine in machines:
        for name in *axes, *at:
            if name not in machine.coordinates:
                raise InputError(
                    f"{machine.place}: has no coordinate '{name}'. {suggest(name, machine.coordinates)}"
                )
    if len(set(axes)) != 2 or len(axes) != 2 or at.keys() & set(axes) or ranges.keys() - set(axes):
        raise InputError(
            "a slice has two different axes. Give ranges for those, and `at` for others."
        )
    first.values("at", list(at.values()), list(at))
    for name, span in ranges.items():
        if not np.diff(first.values(f"the range of {name}", span, ("low", "high"))) > 0:
            raise InputError(f"the range of {name} runs backwards. Write the lower end first.")
    record = slices(machines, axes, at, ranges, cells)
    for design, machine in zip(record["designs"], machines, strict=True):
        design["volume"] = _volume(machine, at)
    return record
