"""The view that suits a design, from its family of tasks."""

from typing import cast

from studio.core.results import Solution
from studio.reports.view import View
from studio.studies.designs import Design, Found
from studio.tasks import family_part

PLACE = "studio.reports.{}.view"


def view_of(design: Design, other: Solution | None = None) -> View:
    """`other` is another design of the same run, to show at the same scale."""
    if isinstance(design, Found):
        found_view = family_part(PLACE, design.task_family, "found_view")
        return cast(View, found_view(design, other or design.solution))
    return cast(View, family_part(PLACE, design.task_family, "drawn_view")(design))
