"""Kwon's two-offset slider-rocker: a transfer feed that lifts, advances, lowers and returns."""

from pathlib import Path

from studio.core.arrays import Record
from studio.core.errors import InputError
from studio.core.problem import Problem
from studio.tasks.slider_rocker.keys import SliderRockerKeys
from studio.tasks.slider_rocker.problem import DirectSliderRocker, SliderRocker


def build(record: Record, folder: Path | None) -> Problem:
    keys = SliderRockerKeys.read(record)
    if folder and len(set(keys.objective)) < len(keys.objective):
        raise InputError("objective: names one twice. Give each objective once.")
    problem = DirectSliderRocker(keys) if keys.target.case else SliderRocker(keys)
    problem.definition = keys.record()
    return problem
