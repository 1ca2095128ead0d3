"""Kwon's two-offset slider-rocker: a transfer feed that lifts, advances, lowers and returns."""

from pathlib import Path

from studio.arrays import Record
from studio.problem import Problem
from studio.tasks.slider_rocker.keys import FeedKeys
from studio.tasks.slider_rocker.problem import DirectFeed, Feed


def build(record: Record, folder: Path | None) -> Problem:
    keys = FeedKeys.read(record)
    problem = DirectFeed(keys) if keys.target.case else Feed(keys)
    problem.definition = keys.record()
    return problem
