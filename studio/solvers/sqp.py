"""One local search with SciPy's SLSQP, repeated until its design passes the dense recheck."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, minimize

from studio.core.arrays import Floats
from studio.core.problem import MARGIN, Model, Problem
from studio.core.trial import Trial
from studio.solvers.base import AbandonedError, ending
from studio.solvers.judging import failure, judge

MENDING = 20  # iterations to step back inside: at a kink, more would only circle
ROUNDS = 20
FAR_OUT = 1e-4  # a violation that more clearance would not mend
# SLSQP calls slight violations a success, so it is asked to stay this far inside.
CLEARANCE = 1e-9
_STOPS = {0: "converged", 9: "iteration limit"}

warnings.filterwarnings("ignore", "Values in x were outside bounds", RuntimeWarning)


class _ScaledModel:
    """A model in SLSQP's terms: scaled steps from a start, and a bound for a worst case."""

    def __init__(
        self, model: Model, start: Floats, caps: Sequence[float], clearance: float
    ) -> None:
        self.model = model
        self.start = start
        self.clearance = clearance
        self.size = len(start)
        self.evaluations = 0
        self.last: dict[bool, tuple[bytes, Floats]] = {}
        self.terms = np.flatnonzero(model.owners == 0)
        self.margins = np.flatnonzero(model.owners == MARGIN)
        self.capped = np.flatnonzero((model.owners > 0) & (model.owners <= len(caps)))
        self.caps = np.array(caps, float)[model.owners[self.capped] - 1]
        self.cap_units = np.where(self.caps, abs(self.caps), 1)
        self.bounded = len(self.terms) > 1
        self.first_cost = float(self.at(np.zeros(self.size), False)[self.terms].max())
        self.logarithmic = model.logarithmic and self.first_cost > 0
        self.unit = abs(self.first_cost)
        if not self.logarithmic:  # a cost may start at zero, so see how much it varies too
            inward = 0.01 * np.sign((model.low + model.high) / 2 - start)
            self.unit = max(self.unit, abs(self.at(inward, False)[self.terms].max())) or 1.0

    def point(self, z: Floats) -> Floats:
        moved = self.start + z[: self.size] * self.model.scale
        return np.minimum(np.maximum(moved, self.model.low), self.model.high)  # `clip` is slower

    def at(self, z: Floats, slopes: bool) -> Floats:
        """The rows, or their Jacobian. SLSQP asks for each twice."""
        key = z[: self.size].tobytes()
        if self.last.get(slopes, (None,))[0] != key:
            if ending.get():
                raise AbandonedError
            model = self.model
            x = self.point(z)
            values = model.jacobian(x) * model.scale if slopes else model.rows(x[None])[0]
            if not np.isfinite(values).all():
                raise ArithmeticError("an objective or a constraint is not a finite number")
            self.evaluations += self.size if slopes else 1
            self.last[slopes] = key, values
        return self.last[slopes][1]

    def cost(self, z: Floats) -> float:
        if self.bounded:
            return float(z[-1])
        value = float(self.at(z, False)[self.terms[0]]) / self.unit
        return math.log(max(value, 1e-300)) if self.logarithmic else value

    def gradient(self, z: Floats) -> Floats:
        if self.bounded:
            return np.append(np.zeros(self.size), 1.0)
        divisor = max(self.at(z, False)[self.terms[0]], 1e-300) if self.logarithmic else self.unit
        return np.asarray(self.at(z, True)[self.terms[0]] / divisor)

    def _bound(self, z: Floats) -> tuple[float, float]:
        """The value of the worst-case bound, and its slope, in units of the first cost."""
        if self.logarithmic:
            return math.exp(z[-1]), math.exp(z[-1])
        return self.first_cost / self.unit + z[-1], 1.0

    def constraints(self, z: Floats) -> Floats:
        rows = self.at(z, False)
        parts = [rows[self.margins] - self.clearance]
        parts.append((self.caps - rows[self.capped]) / self.cap_units)
        if self.bounded:
            parts.append(self._bound(z)[0] - rows[self.terms] / self.unit)
        return np.concatenate(parts)

    def jacobian(self, z: Floats) -> Floats:
        rows = self.at(z, True)
        jacobian = np.vstack([rows[self.margins], -rows[self.capped] / self.cap_units[:, None]])
        if not self.bounded:
            return jacobian
        slopes = np.full((len(self.terms), 1), self._bound(z)[1])
        return np.block(
            [[jacobian, np.zeros((len(jacobian), 1))], [-rows[self.terms] / self.unit, slopes]]
        )

    def solve(self) -> tuple[Floats, str]:
        low, high = ((b - self.start) / self.model.scale for b in (self.model.low, self.model.high))
        if self.bounded:
            low = np.append(low, -40 if self.logarithmic else -np.inf)
            high = np.append(high, 40)
        z = np.zeros(len(low))
        constraints = [{"type": "ineq", "fun": self.constraints, "jac": self.jacobian}]
        found = minimize(  # type: ignore[call-overload]
            self.cost,
            z,
            jac=self.gradient,
            method="SLSQP",
            bounds=Bounds(low, high),
            constraints=constraints if len(self.constraints(z)) else [],
            options={
                "maxiter": self.model.iterations if self.clearance == CLEARANCE else MENDING,
                "ftol": 1e-8 if self.logarithmic else 1e-10,
            },
        )
        return self.point(found.x), _STOPS.get(found.status, "stalled")


class _Violations(Model):
    """A model whose cost is another's largest violation. Where limits conflict, all of them fail."""

    def __init__(self, inner: Model) -> None:
        self.inner = inner
        self.margins = inner.owners == MARGIN
        self.low = inner.low
        self.high = inner.high
        self.scale = inner.scale
        self.owners = np.zeros(self.margins.sum() + 1, np.int64)

    def rows(self, points: Floats) -> Floats:
        # The last row is a floor, since a little way inside is far enough.
        return np.pad(
            -self.inner.rows(points)[:, self.margins], ((0, 0), (0, 1)), constant_values=-1e-3
        )

    def jacobian(self, point: Floats) -> Floats:
        return np.pad(-self.inner.jacobian(point)[self.margins], ((0, 1), (0, 0)))


def finish(problem: Problem, design: Floats, caps: Sequence[float] = ()) -> Trial:
    """Search from a design, its choices held. `caps` are the most that the later objectives may cost."""
    if not problem.relaxed:
        return _finish(problem, design, caps)
    # A constraint that holds anyway must not change the design, not even by rounding.
    loose = finish(problem.relaxed, design, caps)
    trial = judge(problem, np.array([loose.design]))[0]
    if trial.objectives and min(trial.margins[len(problem.relaxed.constraints) :], default=0) >= 0:
        return trial._replace(stop=loose.stop, evaluations=loose.evaluations)
    trial = _finish(problem, design, caps)
    return trial._replace(evaluations=trial.evaluations + loose.evaluations)


def _finish(problem: Problem, design: Floats, caps: Sequence[float]) -> Trial:
    evaluations = 1
    clearance = CLEARANCE
    stop = "converged"
    try:
        model = problem.model(design)
        x = np.clip(design[model.free], model.low, model.high)
        aim = model
        rescues = 0
        for _ in range(ROUNDS if len(x) else 0):
            scaled = _ScaledModel(aim, x, caps, clearance)
            x, stop = scaled.solve()
            evaluations += scaled.evaluations + 1
            worst = -model.rows(x[None])[0][model.owners == MARGIN].min(initial=np.inf)
            if aim is not model:
                if worst > 0 and not model.refine(x):
                    stop = "limits conflict"
                    break
                aim = model if worst <= 0 else _Violations(model)
            elif worst > FAR_OUT:
                aim = _Violations(model)
                rescues += 1
                if rescues > 2:
                    break
            elif not model.refine(x):
                if worst <= 0:
                    break
                clearance = 10 * max(clearance, worst)
        trial = judge(problem, model.designs(x[None]))[0]
    except AbandonedError:
        raise
    except Exception as error:
        return failure(problem, design, error)._replace(evaluations=evaluations)
    return trial._replace(stop=stop if trial.objectives else trial.stop, evaluations=evaluations)


@dataclass(frozen=True)
class Polish:
    """A job that finishes another solver's design."""

    design: list[float]
    caps: Sequence[float]
    size = 1

    def __call__(self, problem: Problem) -> list[Trial]:
        trial = finish(problem, np.array(self.design), self.caps)
        return [trial._replace(kind="polish", start=self.design)]
