"""The workspace asked for, and the search for its worst poses."""

from collections.abc import Callable
from itertools import product

import numpy as np

from studio.core.arrays import Floats
from studio.core.errors import InputError
from studio.kinematics.spatial.base import ANGLES, Manipulator
from studio.kinematics.spatial.tours import box_tour
from studio.tasks.sizing.keys import WorkspaceKeys

SCATTERED = 2500
STARTS = 3  # for each quantity
MOST_SAMPLES = 50_000


class TaskRegion:
    """A place is a row of numbers from 0 to 1, one for each coordinate, and a listed pose's index.

    In a cylinder, the first two are the radius and the direction.
    """

    def __init__(self, keys: WorkspaceKeys, kind: type[Manipulator]) -> None:
        names = kind.coordinates
        spans = {k: v for k, v in keys if v and k not in ("radius", "poses")}
        if extra := spans.keys() - set(names):
            raise InputError(
                f"workspace.{min(extra)}: this machine moves in {', '.join(names)}. Remove it."
            )
        if keys.radius and (names[:2] != ("x", "y") or spans.keys() & {"x", "y"} or keys.poses):
            raise InputError(
                "workspace.radius: is a disc in place of x and y, or of poses. Keep one."
            )
        widths = {len(names), int(np.sum(~kind.angular())) if names[0] == "x" else len(names)}
        for k, pose in enumerate(keys.poses or [], 1):
            if len(pose) not in widths:
                raise InputError(
                    f"workspace.poses[{k}]: has {len(pose)} numbers. Write [{', '.join(names)}]."
                )
        self.radius = keys.radius
        self.listed = np.array(
            [np.pad(p, (0, len(names) - len(p))) for p in keys.poses or [[0.0]]], float
        )
        self.low, self.high = np.array([spans.get(name, (0, 0)) for name in names], float).T
        self.varies = np.append(self.high > self.low, False)
        self.varies[:2] |= bool(self.radius)
        self.centre = (self.low + self.high) / 2 + self.listed.mean(axis=0)
        # Few coordinates can afford more levels.
        angles = int(kind.angular().sum())
        levels = [5 if (name in ANGLES and angles < 3) or not angles else 3 for name in names]
        self.samples = self._grid(levels, 12)
        if len(self.samples) > MOST_SAMPLES:
            raise InputError("workspace: has too many poses for its ranges. List fewer poses.")
        random = np.random.default_rng(0)
        scattered = random.uniform(-0.5, 1.5, (SCATTERED * self.varies.any(), len(names) + 1))
        scattered[:, -1] = random.integers(len(self.listed), size=len(scattered))
        if self.radius:
            scattered[:, 1] %= 1
        corners = self._grid([2] * len(names), 48)
        self.dense = np.vstack([self.samples, corners, self._held(scattered)])

    def _grid(self, levels: list[int], around: int) -> Floats:
        axes: list[list[tuple[float, ...]]] = [
            [(level,) for level in (np.linspace(0, 1, count) if varies else [0])]
            for count, varies in zip(levels, self.varies, strict=False)
        ]
        if self.radius:
            axes[:2] = [[(0.0, 0.0), *((1.0, k / around) for k in range(around))]]
        places = np.array([sum(parts, ()) for parts in product(*axes)])
        indices = np.repeat(np.arange(len(self.listed)), len(places))
        return np.column_stack([np.tile(places, (len(self.listed), 1)), indices])

    def _held(self, places: Floats) -> Floats:
        """Places brought back into the region."""
        held = np.where(self.varies, places.clip(0, 1), places)
        if self.radius:
            held[..., 1] = places[..., 1]
        return held

    def poses(self, places: Floats) -> Floats:
        poses = (
            self.low
            + (self.high - self.low) * places[:, :-1]
            + self.listed[places[:, -1].astype(int)]
        )
        if self.radius:
            disc = self.radius * places[:, 0] * np.exp(2j * np.pi * places[:, 1])
            poses[:, 0] = disc.real
            poses[:, 1] = disc.imag
        return np.asarray(poses)

    def tour(self, count: int) -> Floats:
        """A closed run of poses round the region's edge, or through its listed poses."""
        turn = np.linspace(0, 1, count)
        places = np.pad(box_tour(count, len(self.low)), ((0, 0), (0, 1)))
        if self.radius:
            places[:, 0] = 1
            places[:, 1] = turn
        stops = np.vstack([self.listed, self.listed[:1]]) - self.listed[0]
        shifts = [np.interp(turn, np.linspace(0, 1, len(stops)), column) for column in stops.T]
        return np.asarray(self.poses(places) + np.transpose(shifts))

    def worst(self, measure: Callable[[Floats], Floats]) -> Floats:
        """For each column of `measure(poses)`, places where it is least, between the samples too.

        A pattern search starts from the lowest few of a dense set.
        """
        values = measure(self.poses(self.dense))
        lowest = [np.unique(column.round(12), return_index=True)[1][:STARTS] for column in values.T]
        columns = np.repeat(np.arange(len(lowest)), [len(rows) for rows in lowest])
        places = self.dense[np.concatenate(lowest)]
        least = values[np.concatenate(lowest), columns]
        each = np.arange(len(places))
        axes = np.eye(len(self.varies))[self.varies] * (
            [1, 0.2, *[1] * (len(self.varies) - 2)] if self.radius else 1
        )
        moves = np.vstack([axes, -axes])

        def look(candidates: Floats) -> Floats:
            found = measure(self.poses(candidates.reshape(-1, candidates.shape[-1])))
            return found.reshape(len(places), -1, values.shape[1])[each, :, columns]

        for step in 0.25 * 0.55 ** np.arange(12 if len(axes) else 0):
            candidates = self._held(places[:, None] + step * moves)
            seen = look(candidates)
            # Taking every move that helps at once gets into corners in few rounds.
            together = self._held(places + step * (seen < least[:, None]) @ moves)[:, None]
            candidates = np.hstack([candidates, together])
            seen = np.hstack([seen, look(together)])
            best = seen.argmin(axis=1)
            better = seen[each, best] < least
            places[better] = candidates[each, best][better]
            least[better] = seen[each, best][better]
        return places
