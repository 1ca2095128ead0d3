"""The limits on what tolerances and play do to the output, and the measure of its scatter."""

import math
from collections.abc import Callable
from itertools import product

import numpy as np

from studio.core.arrays import Floats
from studio.core.errors import InputError
from studio.kinematics.planar.dynamics.sites import Sites
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.figures import SCATTER
from studio.tasks.linkage.evaluation.limit import KernelLimit
from studio.tasks.linkage.evaluation.rates import RateSweep, rate_rule, rate_sweep
from studio.tasks.linkage.evaluation.retiming import retimed_rule
from studio.tasks.linkage.evaluation.rules import Rule, Sweep
from studio.tasks.linkage.evaluation.wanted import INPUT
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.keys.tables import Tolerances
from studio.tasks.linkage.limits import built_rows
from studio.tasks.linkage.limits.built_rows import Deviating
from studio.tasks.linkage.limits.peaks import PeakLimit
from studio.tasks.linkage.targets.base import ANGLE, Target

MOST_ROWS = 64  # of the sensitivity: past this, neighbouring targets share a row
BACKLASH_STEPS = 180


def _ways(readings: int) -> Floats:
    """The axes, and the diagonals between them. Opposite directions give the same movement."""
    diagonals = list(product([1.0], *[[1.0, -1.0]] * (readings - 1)))
    return np.unique([*np.eye(readings), *diagonals], axis=0)


def _deviating(
    configuration: Configuration,
    moving: RateSweep,
    tolerances: Tolerances,
    limit: float,
    at_targets: bool,
) -> Deviating:
    layout, target, wanted = configuration.layout, configuration.target, moving.sweep.wanted
    poses, is_untimed = len(moving.inputs), at_targets and target.inputs is None
    readings = target.coordinates(layout.drawing)
    sites = Sites(layout.drawing, layout.plan, tolerances.fit)
    gains = wanted.gains[:, 1] * np.where(wanted.readings[:, 0] == ANGLE, math.degrees(1), 1)
    is_weighted = at_targets and not target.paired  # a stroke is judged at its dead centres
    return Deviating(
        moving=moving,
        influence=sites.influence(readings, moving.at, moving.velocity, is_untimed),
        gains=np.outer(gains, np.ones(poses)),
        weights=wanted.weights if is_weighted else np.ones(poses),
        rates=wanted.relative if is_weighted else wanted.relative[:0],
        is_untimed=is_untimed,
        limit=limit,
        values=np.empty(poses),
        ways=_ways(len(readings)),
        work=np.zeros((3, 3, poses)),
    )


def _at_targets(
    configuration: Configuration,
    sweep: Sweep,
    tolerances: Tolerances,
    fill: Callable[[Deviating], None],
    rows: int,
    limit: float = 1.0,
) -> Rule:
    is_untimed = bool(sweep.timing.refinements)
    moving = rate_sweep(
        configuration,
        sweep,
        rows,
        accelerates=False,
        has_rates=configuration.target.inputs is None or configuration.layout.plan.travel_unit > 0,
        inputs=sweep.timing.inputs[INPUT],
    )
    given = _deviating(configuration, moving, tolerances, limit, at_targets=True)
    return (retimed_rule if is_untimed else rate_rule)(moving, fill, given)


class Scatter(KernelLimit):
    """No key sets it: it measures for the error as built."""

    key = SCATTER

    def __init__(self, keys: LinkageKeys, target: Target) -> None:
        super().__init__(keys.required_tolerances("the error as built"), keys, target)

    def rule(self, configuration: Configuration, sweep: Sweep) -> Rule:
        return _at_targets(configuration, sweep, self.value, built_rows.scatter_rows, 1)


class ScatterResiduals(Scatter):
    """The scatter at each target, which the screen fits together with the errors."""

    key = "scatter_residuals"

    def rule(self, configuration: Configuration, sweep: Sweep) -> Rule:
        rows = len(sweep.wanted.weights)
        rule = _at_targets(configuration, sweep, self.value, built_rows.scatter_rows, rows)
        return rule._replace(is_fitted=True)


class _BuiltPeak(PeakLimit):
    feels_tolerances = False  # it speaks of all the builds together

    def __init__(self, value: float, keys: LinkageKeys, target: Target) -> None:
        super().__init__(value, keys, target)
        self.unit = target.unit


class MaxSensitivity(_BuiltPeak):
    """What the tolerances can add to the weighted error, at any target."""

    key = "max_sensitivity"
    example = 2
    has_scale = needs_last_target = False

    def __init__(self, value: float, keys: LinkageKeys, target: Target) -> None:
        super().__init__(value, keys, target)
        self.tolerances = keys.required_tolerances("sensitivity")

    def rule(self, configuration: Configuration, sweep: Sweep) -> Rule:
        rows, fill = min(len(sweep.wanted.weights), MOST_ROWS), built_rows.sensitivity_rows
        return _at_targets(configuration, sweep, self.tolerances, fill, rows, float(self.value))


class MaxBacklash(_BuiltPeak):
    """How far the output can move with the input held, anywhere in the working range."""

    key = "max_backlash"
    example = 3
    is_slow = True

    def __init__(self, value: float, keys: LinkageKeys, target: Target) -> None:
        super().__init__(value, keys, target)
        self.tolerances = keys.required_tolerances(f"constraints.{self.key}")
        if not self.tolerances.play:
            raise InputError(
                f"constraints.{self.key}: the joints have no play, so there is no backlash. "
                "Give `play` under [tolerances]."
            )
        self.unit = target.output_unit

    @classmethod
    def is_metric(cls, keys: LinkageKeys) -> bool:
        return bool(keys.tolerances and keys.tolerances.play)

    def rule(self, configuration: Configuration, sweep: Sweep) -> Rule:
        moving = rate_sweep(
            configuration,
            sweep,
            sweep.sectors,
            accelerates=False,
            has_rates=configuration.layout.plan.travel_unit > 0,
            most_steps=BACKLASH_STEPS,
        )
        given = _deviating(configuration, moving, self.tolerances, float(self.value), False)
        return rate_rule(moving, built_rows.backlash_rows, given)
