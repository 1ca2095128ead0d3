"""A target as the kernels see it: what is wanted, and at which inputs."""

from dataclasses import dataclass

from studio.core.arrays import Floats, Ints
from studio.core.jit.struct import Struct

# Rows of `Timing.inputs`. Once the search ends, FREE is 1 where order doesn't hold an input back.
INPUT, LOW, HIGH, LAST_INPUT, LAST_SLOPE = range(5)
FREE = LOW


@dataclass(frozen=True, kw_only=True)
class Wanted(Struct):
    readings: Ints  # (reading, 6)
    gains: Floats  # (reading, 2): the reading's sense, and its weight in the error
    values: Floats  # (reading, target)
    weights: Floats  # (target,)
    stations: Ints  # (2, target), where turns count: the nearest pose of the sweep, and the laps before it
    first: int  # the target from which turns are counted
    relative: Ints  # the errors that are taken relative to the one before: slopes


@dataclass(frozen=True, kw_only=True)
class Timing(Struct):
    """The targets' inputs, and the search for them if the target is untimed."""

    refinements: int  # rounds that settle them; 0 if it is timed
    fills_range: bool  # the last target is at the range's end
    is_early: bool  # a limit reads them, so they are found before the margins
    cuts_trace: bool  # the trace ends at the last target
    inputs: Floats  # (5, target): the inputs, and the state of their search
    tangents: Floats  # (reading, target)
    trail: Ints  # (target, side)
