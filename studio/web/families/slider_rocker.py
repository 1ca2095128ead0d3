"""The form of a slider-rocker problem."""

from studio.core.arrays import Record
from studio.tasks.slider_rocker.keys import Goal
from studio.tasks.slider_rocker.limits import DECLARED
from studio.web.forms import UNIT, Field, Fieldset, choices_of, numbers, objective_field


def form(record: Record, task: str) -> list[Fieldset]:
    cycle = [
        objective_field(choices_of(Goal), "rod"),
        UNIT,
        *numbers(("target",), "stroke", "lift", "swing"),
        Field(("target", "case"), "choice", choices=("h1=h2", "h1<h2", "h1>h2")),
        Field(("target", "min_rod_tilt")),
    ]
    limits = [
        Field(("constraints", key), "pair" if limit.is_range else "number", limit.unit)
        for key, limit in DECLARED.items()
    ]
    return [Fieldset("Cycle", cycle), Fieldset("Limits", limits)]
