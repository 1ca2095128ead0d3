"""Groups with no closed form: Newton's method, continued in small steps from the drawing."""

from functools import cached_property

import numpy as np

from studio.arrays import Floats
from studio.kinematics.planar.closure import Closure

LARGEST_STEP = 0.02  # of the input and of any link, in radians or drawing sizes
SMALLEST_STEP = 1e-10
CLOSED = 1e-13


class Continuation:
    """Travel is the input's, from the drawing, in radians or drawing sizes."""

    def __init__(self, closure: Closure, low: float, high: float) -> None:
        self.closure, self.bounds = closure, (low, high)

    def _solve(self, jacobian: Floats, right: Floats) -> Floats:
        """A change of state, with none for the ground."""
        change = np.linalg.solve(jacobian, right[..., None]).reshape(len(right), -1, 3)
        return np.pad(change, ((0, 0), (1, 0), (0, 0)))

    def _close(self, state: Floats, travel: Floats, rounds: int) -> tuple[Floats, Floats, bool]:
        for _ in range(rounds):
            values, jacobian, _ = self.closure.equations(state)
            values[:, -1] -= travel
            if closed := abs(values).max() < CLOSED:
                break
            state = state - self._solve(jacobian, values)
        return state, jacobian, bool(closed)

    def _tangent(self, jacobian: Floats) -> Floats:
        right = np.zeros(jacobian.shape[:2])
        right[:, -1] = 1
        return self._solve(jacobian, right)

    def _march(self, end: float) -> list[tuple[float, Floats]]:
        """States up to `end`, or up to the dead point where the determinant would change sign."""
        travel, state, step = 0.0, self.closure.at_rest(), LARGEST_STEP
        jacobian = self.closure.equations(state).jacobian
        side = np.linalg.slogdet(jacobian)[0]
        trail: list[tuple[float, Floats]] = []
        while travel != end and step > SMALLEST_STEP and len(trail) < 20_000:
            tangent = self._tangent(jacobian)
            step = min(step, LARGEST_STEP / abs(tangent).max())
            ahead = end if abs(end - travel) <= step else travel + np.sign(end) * step
            guess = state + (ahead - travel) * tangent
            try:
                found, new_jacobian, closed = self._close(guess, np.array([ahead]), 7)
            except np.linalg.LinAlgError:
                closed = False
            near = closed and abs(found - guess).max() < 0.3 * abs(guess - state).max()
            if near and np.linalg.slogdet(new_jacobian)[0] == side:
                travel, state, jacobian, step = float(ahead), found, new_jacobian, 2 * step
                trail.append((travel, state))
            else:
                step /= 4
        return trail

    @cached_property
    def trail(self) -> tuple[Floats, Floats]:
        low, high = self.bounds
        marched = [*self._march(low)[::-1], (0.0, self.closure.at_rest()), *self._march(high)]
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
