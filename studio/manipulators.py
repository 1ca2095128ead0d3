"""Analysis of a manipulator file: one pose, or its workspace."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from studio.arrays import Bools, Floats, Record
from studio.errors import InputError, located, suggest
from studio.files import limits
from studio.files.document import Source, place_of, read_mechanism
from studio.files.manipulator import ManipulatorFile
from studio.files.schema import known_keys
from studio.kinematics.spatial import indices
from studio.kinematics.spatial.base import ANGLES, Posture
from studio.tasks.sizing.keys import checked_dimensions, kind_of

CHUNK = 5000
SINGULAR = 1e-7
Ranges = dict[str, tuple[float, float]]


class Machine:
    """A manipulator with its limits, its characteristic length and its home pose."""

    def __init__(self, source: Source, length: float | None = None) -> None:
        record, self.place = read_mechanism(source), place_of(source)
        if length is not None and not 0 < length < np.inf:
            raise InputError(f"characteristic_length: {length:g} won't do. Give a length above 0.")
        with located(self.place):
            if "manipulator" not in map(str.lower, record):
                raise InputError("is not a manipulator. For a linkage, use `studio analyse`.")
            self.keys = keys = ManipulatorFile.read(record)
            kind = kind_of(keys)
            spans = checked_dimensions(
                "dimensions", {k: (v, v) for k, v in keys.dimensions.items()}, kind
            )
            with located("home"):
                self.given_home = known_keys(keys.home, kind.coordinates)
        self.kinematics = kind({name: low for name, (low, _) in spans.items()}, keys.modes)
        self.coordinates = kind.coordinates
        self.limits = {name: limit for name, limit in keys.constraints if limit is not None}
        own = next(spans[n][0] for n in ("platform_radius", "base_radius", "arm") if n in spans)
        self.length = (
            (length or keys.characteristic_length or own) if kind.angular().any() else None
        )

    @cached_property
    def extent(self) -> Ranges:
        ranges = {k: v for k, v in self.limits.items() if isinstance(v, tuple)}
        tilts = {"alpha": (-90.0, 90.0), "beta": (-90.0, 90.0)}
        return dict.fromkeys(ANGLES, (-180.0, 180.0)) | tilts | self.kinematics.extent(ranges)

    @cached_property
    def home(self) -> Floats:
        """As given; with no height, it is halfway up what can be reached."""
        home = np.array([self.given_home.get(name, 0.0) for name in self.coordinates])
        if (height := self.kinematics.height) and height not in self.given_home:
            poses, column = np.tile(home, (400, 1)), self.coordinates.index(height)
            poses[:, column] = np.linspace(*self.extent[height], 402)[1:-1]
            margins = indices.margins(self.kinematics.inverse(poses), self.limits, None)
            reached = poses[np.hstack(list(margins.values())).min(axis=1) >= 0, column]
            home[column] = reached[len(reached) // 2] if len(reached) else poses[200, column]
        return home

    @cached_property
    def _at_home(self) -> Posture:
        return self.kinematics.inverse(self.home[None])

    def matrix(self, posture: Posture) -> Floats:
        return indices.scaled(self.kinematics, posture, self.length)

    def conditioning(self, posture: Posture) -> Floats:
        """Negative where a singularity lies between the pose and home."""
        side = np.copysign(1, indices.conditioning(self.matrix(self._at_home)))
        return np.asarray(side * indices.conditioning(self.matrix(posture)))

    def margins(self, posture: Posture) -> dict[str, Floats]:
        margins = indices.margins(posture, self.limits, self._at_home.sockets)
        if floor := self.limits.get("min_conditioning"):
            margins["min_conditioning"] = self.conditioning(posture)[:, None] - floor
        return margins

    def reaches(self, poses: Floats) -> Bools:
        chunks = (
            self.margins(self.kinematics.inverse(poses[k : k + CHUNK]))
            for k in range(0, len(poses), CHUNK)
        )
        return np.concatenate(
            [np.hstack(list(margins.values())).min(axis=1) >= 0 for margins in chunks]
        )

    def require_reach(self, posture: Posture) -> None:
        for name, margins in self.margins(posture).items():
            if margins.min() >= -1e-12:
                continue
            column, limit = int(margins.argmin()), self.limits.get(name)
            legs = posture.joints.shape[1]
            # The hybrid's upper module has the last three legs.
            upper = len(self.kinematics.modules) > 1 and name in (
                "leg_length",
                "rail_length",
                "max_ball_swing",
            )
            leg = (
                column % (margins.shape[1] // 2 if isinstance(limit, tuple) else legs)
                + 1
                + 3 * upper
            )
            if isinstance(limit, tuple):
                value = posture.limited[name][0, column % (margins.shape[1] // 2)]
                fault = (
                    f"leg {leg} needs a {name} of {value:.6g}, outside {limit[0]:g} to {limit[1]:g}"
                )
            elif name == "max_ball_swing":
                fault = (
                    f"leg {leg} swings {limit - margins.min():.4g}°, past the {name} of {limit:g}°"
                )
            elif name == "min_conditioning":
                fault = f"the conditioning is {limit + margins.min():.4g}, under the {name} of {limit:g}"
            else:
                fault = f"leg {leg} can't be assembled"
            home = ", ".join(f"{value:.4g}" for value in self.home)
            raise InputError(f"that pose is out of reach: {fault}. Try one nearer home: {home}.")

    def values(self, name: str, given: Sequence[float], names: Sequence[str]) -> Floats:
        if len(given) != len(names) or not all(abs(value) <= limits.MAGNITUDE for value in given):
            raise InputError(f"{name}: needs {len(names)} finite numbers. Give {', '.join(names)}.")
        return np.array([given], float)


def analyse_pose(
    source: Source, pose: Sequence[float] | None, joints: Sequence[float] | None
) -> Record:
    machine = Machine(source)
    kinematics, names, others = machine.kinematics, machine.coordinates, []
    with located(machine.place):
        if joints is None:
            poses = machine.home[None] if pose is None else machine.values("pose", pose, names)
        elif pose is None:
            driven = machine.values("joints", joints, [f"joint {k + 1}" for k in range(len(names))])
            poses = kinematics.forward(driven, machine.home)[0]
            if not len(poses := poses[np.isfinite(poses).all(axis=1)]):
                raise InputError("the legs can't be assembled at those joint values. Try others.")
            others = [dict(zip(names, other, strict=True)) for other in poses[1:].tolist()]
        else:
            raise InputError("a pose and joint values were both given. Choose one.")
        posture = kinematics.inverse(poses[:1])
        if (
            joints is not None
            and abs((posture.joints - driven + 180) % 360 - 180).max()
            > 1e-4 * abs(driven).max() + 1e-6
        ):
            raise InputError(
                "those joint values bend an elbow the other way. Change them, or `modes`."
            )
        machine.require_reach(posture)
    values = indices.singular_values(kinematics, machine.matrix(posture))[0]
    conditioning, singular = (
        float(machine.conditioning(posture)[0]),
        bool(values[-1] < SINGULAR * values[0]),
    )
    parasitic = (
        None
        if posture.parasitic is None
        else dict(zip(("x", "y", "gamma"), posture.parasitic[0].tolist(), strict=True))
    )
    return {
        "manipulator": machine.keys.manipulator,
        "characteristic_length": machine.length,
        "pose": dict(zip(names, poses[0].tolist(), strict=True)),
        "other_poses": others,
        "joints": posture.joints[0].tolist(),
        "legs": {name: legs[0].tolist() for name, legs in posture.limited.items()},
        **{name: detail[0].tolist() for name, detail in posture.details.items()},
        "parasitic": parasitic,
        "singular": singular,
        "past_singularity": conditioning < 0 and not singular,
        "jacobian": None if singular else indices.jacobian(kinematics, posture)[0].tolist(),
        "singular_values": None if singular else values.tolist(),
        "isotropy": float(values[-1] / values[0]),
        "conditioning": abs(conditioning),
        "margins": {
            name: float(margins.min()) for name, margins in machine.margins(posture).items()
        },
    }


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


def _bounds(machines: Sequence[Machine], axes: Sequence[str], at: Mapping[str, float]) -> Ranges:
    """Ranges that just hold what the machines reach, from a coarse look."""
    cells, found = 60 if len(axes) == 2 else 24, []
    for machine in machines:
        ranges = {name: machine.extent[name] for name in axes}
        poses = _grid(machine, at, ranges, cells)[1]
        reached = poses[machine.reaches(poses)][
            :, [machine.coordinates.index(name) for name in axes]
        ]
        low, high = np.array(list(ranges.values())).T
        pad = 2.5 * (high - low) / cells
        found += (
            [
                np.maximum(reached.min(axis=0) - pad, low),
                np.minimum(reached.max(axis=0) + pad, high),
            ]
            if len(reached)
            else [low, high]
        )
    return dict(
        zip(
            axes,
            zip(np.min(found, axis=0).tolist(), np.max(found, axis=0).tolist(), strict=True),
            strict=True,
        )
    )


def _maps(machine: Machine, poses: Floats) -> dict[str, Floats]:
    """Each index at each pose, NaN where it is out of reach."""
    reach = machine.reaches(poses)
    names = ["isotropy", "largest_singular_value"] + ["parasitic_shift", "parasitic_turn"] * (
        machine.keys.manipulator == "3-psp"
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
    ranges = _bounds([machine], "xyz", at)
    share = machine.reaches(_grid(machine, at, ranges, 50)[1]).mean()
    return float(share * np.prod(np.ptp(list(ranges.values()), axis=1)))


def slices(
    machines: Sequence[Machine],
    axes: Sequence[str],
    at: Mapping[str, float],
    ranges: Ranges,
    cells: int,
) -> Record:
    """One slice through each machine's workspace, on one grid."""
    ranges = (
        {name: ranges[name] for name in axes}
        if len(ranges) == 2
        else _bounds(machines, axes, at) | ranges
    )
    designs = []
    for machine in machines:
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
                "maps": {
                    name: values.reshape(cells, cells)
                    for name, values in {"reach": reach, **maps}.items()
                },
            }
        )
    length = next((machine.length for machine in machines if machine.length), None)
    return {
        "characteristic_length": length,
        "axes": dict(zip(axes, centres, strict=True)),
        "designs": designs,
    }


def workspace(
    *manipulators: Source,
    axes: Sequence[str] | None = None,
    at: Mapping[str, float] | None = None,
    ranges: Mapping[str, tuple[float, float]] | None = None,
    cells: int = 200,
    characteristic_length: float | None = None,
) -> Record:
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
