"""A platform on legs, each of which ends in a rod from a driven ball to a point of the platform.

    strut   the ball is at `base`, and the rod's length is the joint value q
    slide   the ball is at base + q axis
    arm     the ball is at base + arm (cos q zero + sin q axis × zero)

With w along the rod and t the ball's velocity for a unit rate of q, a leg's rate is w·v / w·t,
where v is the velocity of its platform point.

Play in the joints at a rod's two ends acts as an error of ± play in the rod's length. The two rods
of a parallelogram are taken to err alike, since the tilt that they could cause depends on its width.
"""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from studio.core.arrays import Bools, Floats, Ints
from studio.kinematics.spatial.base import (
    BALL_SWING,
    SIX,
    TRAVEL,
    JointLimit,
    Manipulator,
    Posture,
    Slack,
)
from studio.kinematics.spatial.geometry import dot, length, lifted, reach_for, rotation, wrapped

STRUT, SLIDE, ARM = "strut", "slide", "arm"
# Each limit, and the types of leg that it is for.
LIMITS = {
    "leg_length": (TRAVEL, [STRUT]),
    "slide_travel": (TRAVEL, [SLIDE]),
    "joint_angle": (JointLimit("°", wraps=True), [ARM]),
    "elbow_angle": (JointLimit("°"), [ARM]),
    "min_rod_angle": (JointLimit("°", is_range=False, floor_of="rod_angle"), [STRUT, SLIDE, ARM]),
    "max_ball_swing": (BALL_SWING, [STRUT, SLIDE, ARM]),
}
STARTS = 64  # of a forward solution
_UP = np.array([0.0, 0.0, 1.0])


class LegLayout(NamedTuple):
    """Points and unit directions (design, leg, 3), and numbers (design, leg), or what broadcasts to those."""

    base: Floats
    platform: Floats
    axis: Floats = _UP
    zero: Floats = np.array([1.0, 0.0, 0.0])
    arm: Floats = np.zeros(1)
    rod: Floats = np.zeros(1)
    mode: Floats = np.ones(1)


class _Reach(NamedTuple):
    """Legs of one type, as arrays over (pose, leg)."""

    joints: Floats
    assembly: Floats
    rods: Floats  # unit vectors, towards the platform
    levers: Floats  # w·t
    elbows: Floats | None = None


def _strut(legs: LegLayout, spans: Floats) -> _Reach:
    joints = length(spans)
    return _Reach(joints, ones := np.ones_like(joints), spans / joints[..., None], ones)


def _slide(legs: LegLayout, spans: Floats) -> _Reach:
    along = dot(spans, legs.axis)
    room = 1 - (dot(spans, spans) - along**2) / legs.rod**2
    levers = -legs.mode * np.sqrt(np.maximum(room, 1e-30))
    joints = along - legs.rod * levers
    rods = spans - joints[..., None] * legs.axis
    return _Reach(joints, room, rods / length(rods)[..., None], levers)


def _arm(legs: LegLayout, spans: Floats) -> _Reach:
    quarter = np.cross(legs.axis, legs.zero)
    plane, aside = dot(spans, legs.zero) + 1j * dot(spans, quarter), dot(spans, legs.axis)
    leg = reach_for(plane, legs.arm, legs.rod, legs.mode, aside)
    parts = zip(
        (leg.forearm.real, leg.forearm.imag, aside), (legs.zero, quarter, legs.axis), strict=True
    )
    rods = sum(size[..., None] * way for size, way in parts) / legs.rod[..., None]
    return _Reach(wrapped(leg.angle), leg.assembly, rods, leg.lever / legs.rod, leg.elbow)


_REACHES = {STRUT: _strut, SLIDE: _slide, ARM: _arm}


def limits_for(types: tuple[str, ...], *names: str) -> dict[str, JointLimit]:
    """Those named, or else all that suit these legs."""
    numbers = {
        name: tuple(k for k, kind in enumerate(types, 1) if kind in suited)
        for name, (_, suited) in LIMITS.items()
    }
    return {
        name: LIMITS[name][0]._replace(legs=numbers[name])
        for name in names or LIMITS
        if numbers[name]
    }


class Legs(Manipulator):
    """With all six coordinates, its task rates are a twist. With fewer, they are those coordinates' rates."""

    name = "legs"
    coordinates: ClassVar[tuple[str, ...]] = SIX
    types: ClassVar[tuple[str, ...]]
    limits: ClassVar[dict[str, JointLimit]] = {name: limit for name, (limit, _) in LIMITS.items()}
    dimensions = {}
    must_be_stiff = True

    def __init_subclass__(cls) -> None:
        """A parallelogram counts as a rod with two universal joints. Any other motion needs a guide."""
        is_level = sorted(cls.coordinates) == ["x", "y", "z"]
        legs = tuple(
            {STRUT: "UP", SLIDE: "PU", ARM: "RU"}[kind] + "SU"[is_level] for kind in cls.types
        )
        cls.chains = (legs if is_level or len(legs) == 6 else (*legs, str(len(legs))),)

    @abstractmethod
    def lay_out(self) -> LegLayout: ...

    @classmethod
    def turning(cls) -> Bools:
        return np.asarray(np.equal(cls.types, ARM))

    @cached_property
    def layout(self) -> LegLayout:
        legs, count = self.lay_out(), len(self.types)
        shapes = [(1, count, 3)] * 4 + [(1, count)] * 3
        return LegLayout(
            *(part + np.zeros(shape) for part, shape in zip(legs, shapes, strict=True))
        )

    def _groups(self) -> Iterator[tuple[str, slice | Ints]]:
        for kind in dict.fromkeys(self.types):
            is_own = np.equal(self.types, kind)
            yield kind, slice(None) if is_own.all() else np.flatnonzero(is_own)

    def _placed(self, poses: Floats) -> tuple[Floats, Floats, Floats | None]:
        """All six coordinates, the arms from the centre to the platform's points, and any rotation."""
        whole = np.zeros((len(poses), 6))
        whole[:, [SIX.index(name) for name in self.coordinates]] = poses
        turn = rotation(whole[:, 3:]) if self.angular().any() else None
        arms = self.layout.platform
        return whole, arms if turn is None else arms @ turn.swapaxes(1, 2), turn

    def _rows(self, whole: Floats, arms: Floats, turn: Floats | None, rods: Floats) -> Floats:
        """(pose, leg, task rate): the speed of each platform point along its rod."""
        if turn is None:
            return rods[..., [SIX.index(name) for name in self.coordinates]]
        moments = np.cross(arms, rods)
        if self.coordinates == SIX:
            return np.concatenate([rods, moments], axis=-1)
        alpha = np.radians(whole[:, 3:4])
        about_beta = moments[..., 1] * np.cos(alpha) + moments[..., 2] * np.sin(alpha)
        columns = [
            *np.moveaxis(rods, -1, 0),
            moments[..., 0],
            about_beta,
            dot(moments, turn[:, None, :, 2]),
        ]
        return np.stack([columns[SIX.index(name)] for name in self.coordinates], axis=-1)

    def _reach(self, spans: Floats) -> _Reach:
        found = [
            _REACHES[kind](LegLayout(*(part[:, legs] for part in self.layout)), spans[:, legs])
            for kind, legs in self._groups()
        ]
        if not found[1:]:
            return found[0]
        order = np.argsort(np.concatenate([legs for _, legs in self._groups()]))
        parts = zip(*(reach[:4] for reach in found), strict=True)
        elbows = next((reach.elbows for reach in found if reach.elbows is not None), None)
        joints, assembly, rods, levers = (np.hstack(part)[:, order] for part in parts)
        return _Reach(joints, assembly, rods, levers, elbows)

    def _sockets(self, rods: Floats, turn: Floats | None) -> Floats:
        """A ball on an arm turns freely about the arm's axis, as a parallelogram's do at both their ends."""
        near = rods
        if (turning := self.turning()).any():
            aside = dot(rods, self.layout.axis).clip(-1, 1)
            near = np.where(turning[:, None], lifted(np.sqrt(1 - aside**2) + 1j * aside), rods)
        return near if turn is None else np.hstack([near, rods @ turn])

    def inverse(self, poses: Floats) -> Posture:
        whole, arms, turn = self._placed(poses)
        reach = self._reach(whole[:, None, :3] + arms - self.layout.base)
        limited = {}
        for name, limit in self.limits.items():
            if limit.floor_of:
                limited[limit.floor_of] = np.degrees(np.arcsin(abs(reach.rods[..., 2]).clip(0, 1)))
            elif limit.is_range:
                own = reach.joints[:, np.subtract(limit.legs, 1)]
                limited[name] = (
                    reach.elbows if name == "elbow_angle" and reach.elbows is not None else own
                )
        turning = self.turning()
        return Posture(
            reach.joints,
            reach.assembly,
            limited,
            lambda: self._rows(whole, arms, turn, reach.rods) / reach.levers[..., None],
            lambda: Slack(1 / abs(reach.levers)),
            self._sockets(reach.rods, turn),
            travels=np.where(turning, self.layout.arm, 1) if 0 < turning.mean() < 1 else None,
        )

    def _balls(self, joints: Floats) -> Floats:
        legs, angles = self.layout, np.radians(joints)[..., None]
        swung = np.cos(angles) * legs.zero + np.sin(angles) * np.cross(legs.axis, legs.zero)
        slid = np.equal(self.types, SLIDE) * joints
        return np.asarray(
            legs.base + slid[..., None] * legs.axis + (self.turning() * legs.arm)[..., None] * swung
        )

    def forward(self, joints: Floats, near: Floats) -> Floats:
        """The assembly nearest a pose, by Newton's method from that and from places all round it."""
        size, is_angle, random = self._longest, self.angular(), np.random.default_rng(0)
        units = np.where(is_angle, np.degrees(1), size)
        shifts = random.normal(size=(STARTS, len(near))) * np.linspace(0, 0.7, STARTS)[:, None]
        poses, joints = (
            np.tile(near + units * shifts, (len(joints), 1)),
            np.repeat(joints, STARTS, axis=0),
        )
        balls, rods = (
            self._balls(joints),
            np.where(np.equal(self.types, STRUT), joints, self.layout.rod),
        )
        for _ in range(40):
            whole, arms, turn = self._placed(poses)
            spans = whole[:, None, :3] + arms - balls
            gaps = rods - length(spans)
            rows = self._rows(whole, arms, turn, spans / length(spans)[..., None])
            steps = self.pose_rates(poses, (np.linalg.pinv(rows) @ gaps[..., None])[..., 0])
            steps /= np.where(is_angle, 1, size)
            poses += units * steps / np.maximum(abs(steps).max(axis=1, keepdims=True) / 0.3, 1)
        poses = np.where(is_angle, wrapped(poses, near), poses)
        misses = self.inverse(poses).joints - joints
        misses = np.where(self.turning(), wrapped(misses), misses) / np.where(
            self.turning(), 57, size
        )
        # One with a leg in its other mode comes last, so that the caller can say so.
        distances = length((poses - near) / units) + 1e3 * (abs(misses).max(axis=1) > 1e-6)
        distances = np.where(abs(gaps).max(axis=1) < 1e-9 * size, distances, np.inf).reshape(
            -1, STARTS
        )
        nearest = poses[distances.argmin(axis=1) + STARTS * np.arange(len(distances))]
        return np.where(np.isfinite(distances.min(axis=1))[:, None], nearest, np.nan)[:, None]

    @property
    def _longest(self) -> float:
        legs = self.layout
        return float(
            max(length(legs.base).max(), length(legs.platform).max(), (legs.arm + legs.rod).max())
        )

    def tool_radius(self) -> float:
        return float(length(self.layout.platform).max()) or self._longest

    def footprint(self) -> Floats:
        return np.asarray(length(self.layout.base[..., :2]) + self.turning() * self.layout.arm)

    def extent(self, limits: Mapping[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
        legs, slides = self.layout, np.equal(self.types, SLIDE)
        longest = limits.get("leg_length", (0, 3 * self._longest))[1]
        reach = np.where(np.equal(self.types, STRUT), longest, legs.arm + legs.rod) + length(
            legs.platform
        )
        travel = np.outer(limits.get("slide_travel", (0, 2 * legs.rod.max())), slides)
        ends = legs.base + travel[..., None] * legs.axis
        low = (ends - reach[..., None]).min(axis=0).max(axis=0)
        high = np.maximum((ends + reach[..., None]).max(axis=0).min(axis=0), low + 1e-9 * longest)
        if (
            not legs.axis[0, slides, 2].any() and low[2] < 0 < high[2]
        ):  # its two sides are mirror images
            low[2], high[2] = 0, max(high[2], -low[2])
        return dict(zip("xyz", zip(low.tolist(), high.tolist(), strict=True), strict=True))

    def usual_side(self) -> float:
        """That on which its arms stand nearer their zero."""
        if not self.turning().any() or "z" not in self.coordinates:
            return 1.0
        heights = np.linspace(-1, 1, 40) * self._longest
        posture = self.inverse(np.outer(heights, np.equal(self.coordinates, "z")))
        turns = abs(posture.joints[:, self.turning()]).mean(axis=1)
        return float(np.sign(heights[np.argmin(turns + 360 * (posture.assembly.min(axis=1) < 0))]))

    def skeleton(self, poses: Floats) -> dict[str, Floats]:
        (whole, arms, _), legs, joints = (
            self._placed(poses),
            self.layout,
            self.inverse(poses).joints,
        )
        feet, balls, heads = np.broadcast_arrays(
            legs.base, self._balls(joints), whole[:, None, :3] + arms
        )
        lines = {
            "base": feet[:, _round(legs.base[0])],
            "platform": heads[:, _round(legs.platform[0])],
        }
        for k, kind in enumerate(self.types):
            if kind == SLIDE:
                ends = np.array(
                    [min(joints[:, k].min(), 0), joints[:, k].max() + 0.15 * legs.rod[0, k]]
                )
                lines[f"rail {k + 1}"] = feet[:, [k]] + ends[:, None] * legs.axis[0, k]
            levels = (feet, balls, heads) if kind == ARM else (balls, heads)
            lines[f"leg {k + 1}"] = np.stack([level[:, k] for level in levels], axis=1)
        return lines


def _round(points: Floats) -> Ints:
    """Their order about their middle, seen from above."""
    x, y, _ = (points - points.mean(axis=0)).T
    return np.argsort(np.arctan2(y, x), kind="stable")
