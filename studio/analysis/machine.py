"""A manipulator as its file describes it."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from studio.core.arrays import Bools, Floats
from studio.core.errors import InputError, located
from studio.core.rounding import cleared
from studio.files import limits
from studio.files.document import Source, place_of, read_mechanism
from studio.files.manipulator import (
    ManipulatorFile,
    check_layout,
    checked_dimensions,
    duty_of,
    is_manipulator,
    kind_of,
    require_kind,
)
from studio.files.schema import known_keys
from studio.kinematics.spatial import indices
from studio.kinematics.spatial.base import ANGLES, JointLimit, Posture
from studio.kinematics.spatial.duty import ERROR

CHUNK = 5000
Ranges = dict[str, tuple[float, float]]


class Machine:
    """A manipulator with its limits, its characteristic length and its home pose."""

    def __init__(self, source: Source, length: float | None = None) -> None:
        record, self.place = read_mechanism(source), place_of(source)
        if length is not None and not 0 < length < np.inf:
            raise InputError(f"characteristic_length: {length:g} won't do. Give a length above 0.")
        with located(self.place):
            if not is_manipulator(record):
                raise InputError("is not a manipulator. For a linkage, use `studio analyse`.")
            require_kind(record)
            self.keys = keys = ManipulatorFile.read(record)
            kind = kind_of(keys, keys.dimensions)
            self.duty = duty_of(keys, kind)
            spans = checked_dimensions(
                "dimensions", {k: (v, v) for k, v in keys.dimensions.items()}, kind
            )
            with located("home"):
                self.given_home = known_keys(keys.home, kind.coordinates)
                if kind.hangs and self.given_home.get("z", -1) >= 0:
                    raise InputError("the platform hangs below the base. Make z negative.")
            sizes = {name: low for name, (low, _) in spans.items()}
            check_layout(
                keys,
                kind,
                [sizes],
                np.array([self.given_home.get(n, 0.0) for n in kind.coordinates]),
            )
        height = self.given_home.get(kind.height or "")
        self.kinematics = kind(sizes, keys.modes or kind.usual_modes(height or 0.0))
        self.height = self.kinematics.usual_side() if height is None else height
        self.coordinates = kind.coordinates
        self.limits = {name: limit for name, limit in keys.constraints if limit is not None}
        self.length = None
        if kind.angular().any():
            self.length = length or keys.characteristic_length or self.kinematics.tool_radius()

    @cached_property
    def extent(self) -> Ranges:
        ranges = {k: v for k, v in self.limits.items() if isinstance(v, tuple)}
        tilts = {"alpha": (-90.0, 90.0), "beta": (-90.0, 90.0)}
        extent = dict.fromkeys(ANGLES, (-180.0, 180.0)) | tilts | self.kinematics.extent(ranges)
        if (height := self.kinematics.height) and self.height < 0 == extent[height][0]:
            extent[height] = -extent[height][1], 0  # it works on the other side of its base
        return extent

    @cached_property
    def home(self) -> Floats:
        """As given; with no height, it is halfway up what can be reached."""
        home = np.array([self.given_home.get(name, 0.0) for name in self.coordinates])
        if (height := self.kinematics.height) and height not in self.given_home:
            poses, column = np.tile(home, (400, 1)), self.coordinates.index(height)
            poses[:, column] = np.linspace(*self.extent[height], 402)[1:-1]
            margins = indices.margins(
                self.kinematics, self.kinematics.inverse(poses), self.limits, None
            )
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
        margins = indices.margins(self.kinematics, posture, self.limits, self._at_home.sockets)
        if floor := self.limits.get("min_conditioning"):
            margins["min_conditioning"] = self.conditioning(posture)[:, None] - floor
        if limited := [name for name in self.duty.figures if f"max_{name}" in self.limits]:
            demands = self.demands(posture)
            margins |= {
                f"max_{name}": self.limits[f"max_{name}"] - demands[name] for name in limited
            }
        return margins

    def demands(self, posture: Posture) -> dict[str, Floats]:
        return self.duty.demands(self.kinematics, posture)

    @staticmethod
    def duty_record(demands: dict[str, Floats]) -> dict[str, Floats]:
        """Under the keys of an analysis, with the poses along the first axis."""
        record = {f"{name}s": values for name, values in demands.items() if name != ERROR}
        return record | ({ERROR: demands[ERROR].max(axis=1)} if ERROR in demands else {})

    def reaches(self, poses: Floats) -> Bools:
        chunks = (
            self.margins(self.kinematics.inverse(poses[k : k + CHUNK]))
            for k in range(0, len(poses), CHUNK)
        )
        return np.concatenate(
            [np.hstack(list(margins.values())).min(axis=1) >= 0 for margins in chunks]
        )

    def fault(self, posture: Posture) -> str:
        """Why one pose is out of reach, if it is."""
        for name, margins in self.margins(posture).items():
            if (least := margins.min()) >= -1e-12:
                continue
            column, limit = int(margins.argmin()), self.limits.get(name)
            declared = self.kinematics.limits.get(name, JointLimit())
            legs = (
                margins.shape[1] // 2
                if isinstance(limit, tuple)
                else len(declared.legs or self.home)
            )
            leg = f"leg {declared.leg(column % legs)}"
            if limit is None:
                return f"{leg} can't be assembled"
            if isinstance(limit, tuple):
                value = cleared(posture.limited[name][0, column % legs], limit[1] - limit[0])
                return (
                    f"{leg} needs its {name} at {value:.6g}, outside {limit[0]:g} to {limit[1]:g}"
                )
            if name == "max_ball_swing":
                return f"{leg} swings {limit - least:.4g}°, past the {name} of {limit:g}°"
            whose = "the" if name[4:] in ("conditioning", ERROR) else f"{leg}'s"
            value, side = (
                (limit + least, "under") if name.startswith("min") else (limit - least, "over")
            )
            return f"{whose} {name[4:].replace('_', ' ')} is {value:.4g}, {side} the {name} of {limit:g}"
        return ""

    def require_reach(self, posture: Posture) -> None:
        if not (fault := self.fault(posture)):
            return
        home = ", ".join(f"{value:.4g}" for value in self.home)
        if np.array_equal(posture.joints, self._at_home.joints):
            is_joined = self.margins(posture)["assembly"].min() >= 0
            remedy = "loosen that limit" if is_joined else "change the [dimensions]"
            raise InputError(
                f"home ({home}) is out of reach: {fault}. Move it under [home], or {remedy}."
            )
        raise InputError(f"that pose is out of reach: {fault}. Stay nearer home: {home}.")

    def values(self, name: str, given: Sequence[float], names: Sequence[str]) -> Floats:
        if len(given) != len(names) or not all(abs(value) <= limits.MAGNITUDE for value in given):
            raise InputError(f"{name}: needs {len(names)} finite numbers. Give {', '.join(names)}.")
        return np.array([given], float)
