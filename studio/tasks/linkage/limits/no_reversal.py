"""The output of a stroke task goes out and back once in a turn.

A four-bar always does. A six-bar could rest at the two given inputs and still overshoot or turn back
between them. So its velocity must have the sign of a harmonic stroke's, and a small share of its size.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from studio.core.arrays import Floats, Ints
from studio.core.jit import NO, kernel
from studio.core.jit.struct import Struct
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.limit import KernelLimit
from studio.tasks.linkage.evaluation.rates import RateSweep, rate_rule, rate_sweep, steps_for
from studio.tasks.linkage.evaluation.readings import read_rate
from studio.tasks.linkage.evaluation.rules import Rule, Sweep, highest
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.targets.base import Target

LEAST = 0.02  # of the harmonic stroke's velocity


@dataclass(frozen=True)
class _Strokes(Struct):
    moving: RateSweep
    reading: Ints
    harmonic: Floats  # (pose,)
    shares: Floats


class NoReversal(KernelLimit):
    key = "no_reversal"
    feels_tolerances = False

    @classmethod
    def given(cls, keys: LinkageKeys, target: Target) -> Sequence[Self]:
        return [cls(None, keys, target)] if target.paired and not keys.has_four_links else []

    def rule(self, configuration: Configuration, sweep: Sweep) -> Rule:
        assert self.target.inputs is not None
        count, slow = steps_for(sweep) // 2, self.target.inputs[2]
        shares = (np.arange(count) + 0.5) / count
        inputs = np.append(slow * shares, slow + (360 - slow) * shares)
        stroke = self.target.wanted.max() * configuration.senses[1]
        stroke = stroke if self.target.has_scale else math.radians(stroke)
        peaks = stroke * 90 / np.array([slow, slow - 360])  # for each radian of the crank
        harmonic = np.outer(peaks, np.sin(np.pi * shares)).ravel()
        moving = rate_sweep(
            configuration, sweep, 2 * sweep.sectors, accelerates=False, inputs=inputs
        )
        given = _Strokes(moving, configuration.output_reading, harmonic, np.empty(len(inputs)))
        return rate_rule(moving, _fill_rows, given)


@kernel
def _fill_rows(given: _Strokes) -> None:
    moving, shares = given.moving, given.shares
    read_rate(given.reading, moving.at, moving.velocity, moving.velocity, NO, shares)
    for i in range(len(shares)):
        shares[i] /= given.harmonic[i]
    rows = len(moving.rows)
    for row in range(rows):
        own = shares[row * len(shares) // rows : (row + 1) * len(shares) // rows]
        moving.rows[row] = math.asinh(-highest(own, -1.0) - LEAST)
