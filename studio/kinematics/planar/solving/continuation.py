"""Groups with no closed form: Newton's method, continued in small steps from the drawing."""

from functools import cached_property

import numpy as np

from studio.core.arrays import Floats
from studio.kinematics.planar.model.jacobian import Closure

LARGEST_STEP = 0.02  # of the input and of any link, in radians or drawing sizes
SMALLEST_STEP = 1e-13
LEAP = 1e-3  # on each side of a change point
CROSSING = 1e-6
CLOSED = 1e-13
LARGEST_MISS = 0.3  # of where the tangent points, as a share of the step
STRIDE = 32  # steps that are tried at once
CLEAR = 1e-3  # the least singular value at which they are trusted


class Continuation:
    """Travel is the input's, from the drawing, in radians or drawing sizes."""

    def __init__(self, closure: Closure, low: float, high: float, leaps: bool = False) -> None:
        """If it `leaps`, it carries on through change points."""
        self.closure, self.bounds, self.leaps = closure, (low, high), leaps
        self.change_points: list[float] = []  # those that the trail has met
        # The equations' values at no travel, and their change with it.
        self.origin, self.heading = np.zeros((2, len(closure.order)))
        self.heading[-1] = 1

    def _solve(self, jacobian: Floats, right: Floats) -> Floats:
        """A change of state, with none for the ground."""
        change = np.linalg.solve(jacobian, right[..., None]).reshape(len(right), -1, 3)
        return np.pad(change, ((0, 0), (1, 0), (0, 0)))

    def _gaps(self, state: Floats, travel: Floats) -> tuple[Floats, Floats]:
        """How far each equation is from being met, and the Jacobian."""
        values, jacobian, _ = self.closure.equations(state)
        return values - (self.origin + np.outer(travel, self.heading)), jacobian

    def _close(self, state: Floats, travel: Floats, rounds: int) -> tuple[Floats, Floats, bool]:
        for _ in range(rounds):
            values, jacobian = self._gaps(state, travel)
            if closed := abs(values).max() < CLOSED:
                break
            gaping = abs(values).max(axis=1) >= CLOSED  # another step could spoil a dead point
            state = state.copy()
            state[gaping] -= self._solve(jacobian[gaping], values[gaping])
        return state, jacobian, bool(closed)

    def _tangent(self, jacobian: Floats) -> Floats:
        return self._solve(jacobian, np.broadcast_to(self.heading, jacobian.shape[:2]))

    def _advance(self, travel: float, state: Floats, ahead: float) -> tuple[Floats, Floats] | None:
        """The state at `ahead` and its Jacobian, if it lies where the tangent points."""
        try:
            guess = state + (ahead - travel) * self._tangent(self.closure.equations(state).jacobian)
            found, jacobian, closed = self._close(guess, np.array([ahead]), 7)
        except np.linalg.LinAlgError:
            return None
        is_near = closed and abs(found - guess).max() < LARGEST_MISS * abs(guess - state).max()
        return (found, jacobian) if is_near else None

    def _stride(
        self, travel: float, state: Floats, tangent: Floats, end: float, side: float
    ) -> list[tuple[float, Floats]]:
        """Many steps, for the cost of a few. They are kept while each passes a single step's tests."""
        step = 0.6 * np.sign(end) * LARGEST_STEP / abs(tangent).max()
        gone = step * np.arange(1, STRIDE + 1)
        gone = gone[abs(gone) < abs(end - travel)]
        if len(gone) < 2:
            return []
        try:
            with np.errstate(all="ignore"):
                found, _, _ = self._close(state + gone[:, None, None] * tangent, travel + gone, 5)
                values, jacobian = self._gaps(found, travel + gone)
                least = np.linalg.svd(jacobian, compute_uv=False).min(axis=1)
                moves = step * np.vstack([tangent, self._tangent(jacobian)[:-1]])
        except np.linalg.LinAlgError:
            return []
        gaps = abs(values).max(axis=1)
        misses = abs(np.diff(found, axis=0, prepend=state) - moves).max(axis=(1, 2))
        sizes = abs(moves).max(axis=(1, 2))
        is_sound = (gaps < CLOSED) & (misses < LARGEST_MISS * sizes) & (sizes <= LARGEST_STEP)
        is_sound &= (np.linalg.slogdet(jacobian)[0] == side) & (least > CLEAR)
        return [(float(travel + gone[k]), found[[k]]) for k in range(is_sound.cumprod().sum())]

    def _march(self, trail: list[tuple[float, Floats]], end: float) -> float | None:
        """Extend a trail to `end`, or to a singular pose. If that is a change point, say where.

        Towards a dead point the tangent grows as the least singular value shrinks. Towards a change
        point it doesn't, and the march must stop before rounding can put it on the other branch.
        """
        (travel, state), step = trail[-1], LARGEST_STEP
        jacobian = self.closure.equations(state).jacobian
        side, before = np.linalg.slogdet(jacobian)[0], (travel, np.inf)
        while travel != end and step > SMALLEST_STEP and len(trail) < 20_000:
            least = np.linalg.svd(jacobian, compute_uv=False).min()
            tangent = self._tangent(jacobian)
            speed = abs(tangent).max()
            if least * speed < CROSSING and least < before[1] < np.inf:
                return float(travel + least * (travel - before[0]) / (before[1] - least))
            if least > 10 * CLEAR and (stride := self._stride(travel, state, tangent, end, side)):
                trail += stride
                (travel, state), before = trail[-1], (travel, np.inf)
                jacobian = self.closure.equations(state).jacobian
                continue
            step = min(step, LARGEST_STEP / speed)
            ahead = end if abs(end - travel) <= step else float(travel + np.sign(end) * step)
            found = self._advance(travel, state, ahead)
            if found and np.linalg.slogdet(found[1])[0] == side:
                before = travel, least
                travel, (state, jacobian), step = ahead, found, 2 * step
                trail.append((travel, state))
            else:
                step /= 4
        return None

    def _follow(self, end: float) -> list[tuple[float, Floats]]:
        trail, way = [(0.0, self.closure.at_rest())], float(np.sign(end))
        while way * (end - trail[-1][0]) > 0 and (crossing := self._march(trail, end)) is not None:
            self.change_points.append(crossing)
            before = [entry for entry in trail if way * (crossing - entry[0]) >= LEAP] or trail[:1]
            found = self.leaps and self._advance(*before[-1], crossing + way * LEAP)
            if not found:
                return [*trail, (crossing, trail[-1][1])]
            trail = [*before, (crossing + way * LEAP, found[0])]
        return trail

    @cached_property
    def trail(self) -> tuple[Floats, Floats]:
        low, high = self.bounds
        marched = [*self._follow(low)[::-1], *self._follow(high)[1:]]
        return np.array([travel for travel, _ in marched]), np.vstack([s for _, s in marched])

    def states(self, travel: Floats, speed: float | None, acceleration: float) -> list[Floats]:
        """The state at each travel on the trail and, given a speed, its two rates."""
        known, states = self.trail
        travel = np.clip(travel, known[0], known[-1])
        after = np.searchsorted(known, travel).clip(1, len(known) - 1)
        share = ((travel - known[after - 1]) / (known[after] - known[after - 1]))[:, None, None]
        state, jacobian, _ = self._close(
            (1 - share) * states[after - 1] + share * states[after], travel, 12
        )
        if speed is None:
            return [state]
        rate = speed * self._tangent(jacobian)
        right = -self.closure.equations(state, rate).bias
        right[:, -1] += acceleration
        return [state, rate, self._solve(jacobian, right)]


class Route(Continuation):
    """Several inputs, which go straight from the drawing to their first values, and so on to the next."""

    def __init__(self, closure: Closure) -> None:
        super().__init__(closure, 0.0, 0.0)

    def _equated(self, travels: Floats) -> Floats:
        """(pose, equation), from (input, pose)."""
        return np.pad(travels[::-1].T, ((0, 0), (len(self.origin) - len(travels), 0)))

    def visit(self, travels: Floats) -> Floats:
        """The states at travels (input, pose), as far as it gets."""
        states, self.origin = [self.closure.at_rest()], 0 * self.origin
        for values in self._equated(travels):
            trail, distance = [(0.0, states[-1])], float(np.linalg.norm(values - self.origin))
            if distance > CLOSED:
                self.heading = (values - self.origin) / distance
                self._march(trail, distance)
                if trail[-1][0] != distance:
                    break
            states.append(trail[-1][1])
            self.origin = values
        return np.vstack(states)[1:]

    def with_rates(self, state: Floats, speeds: Floats, gains: Floats) -> list[Floats]:
        jacobian = self.closure.equations(state).jacobian
        rate = self._solve(jacobian, self._equated(speeds))
        bias = self.closure.equations(state, rate).bias
        return [state, rate, self._solve(jacobian, self._equated(gains) - bias)]
