"""One design of a stored run, at the size that the user picked."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from studio import results
from studio.arrays import Record
from studio.errors import InputError
from studio.store import reading
from studio.store.database import DEFAULT_PATH, Database
from studio.tasks.extended import Extended

if TYPE_CHECKING:
    from studio.reports.view import View

LINKAGE_TASKS = "function", "path", "motion", "stroke"
DEFAULT_TOLERANCE = 5e-4  # of the longest link


class Subject:
    def __init__(
        self, run: int, db: str | Path, trial: int | None, scale: float | None, size: float | None
    ) -> None:
        with Database(db) as database:
            self.stored = reading.get_run(database, run)
            self.result = results.result(database, run, trial)
            self.design: Record = self.result["best"]
            if not self.design or self.design["objective"] is None:
                raise InputError(
                    f"run {run} has no design there. `studio trials {run}` lists its trials."
                )
            self.row = np.array(reading.get_trial(database, run, self.design["trial"]).design)
        problem = results.stored_problem(self.stored)
        self.problem = problem.base if isinstance(problem, Extended) else problem
        for name, value in ("scale", scale), ("size", size):
            if value is not None and not 1e-12 < value < 1e12:
                raise InputError(f"{name}: {value:g} won't do. Give a number above 0.")
        if size and (scale or not self.longest):
            fault = "can't go with scale" if self.longest else "is for linkages only"
            raise InputError(f"size: {fault}. Use scale alone.")
        self.scale = size / self.longest if size else scale or 1.0

    @property
    def longest(self) -> float:
        if "cycle" in self.design:
            return float(max(self.design["variables"][link] for link in ("rocker", "rod")))
        return max((entry["length"] for entry in self.design.get("dimensions", ())), default=0.0)

    @property
    def is_linkage(self) -> bool:
        return bool(self.stored["definition"]) and self.stored["task"] in LINKAGE_TASKS

    @property
    def has_no_scale(self) -> bool:
        """Whether its size was chosen by nothing but convention."""
        keys = self.stored["definition"] or {}
        return self._is_scale_free and "mechanism" not in keys

    @property
    def _is_scale_free(self) -> bool:
        keys = self.stored["definition"] or {}
        return (
            self.is_linkage
            and not keys.get("constraints", {}).keys() & {"link_length", "pivot_box"}
            and self.design["mechanism"]["output"].keys() & {"link", "point"} == {"link"}
            and "link" in self.design["mechanism"]["input"]
        )

    @property
    def cautions(self) -> list[str]:
        said = {
            "This design is not feasible.": not self.design["feasible"],
            f"Every length is {self.scale:.6g} times what was searched, so the motion and its errors "
            "are too, and limits on lengths no longer hold. The objective and the margins shown are "
            "from before scaling.": self.scale != 1 and not self._is_scale_free,
        }
        return [caution for caution, applies in said.items() if applies]

    def warn(self) -> None:
        for caution in self.cautions:
            warnings.warn(caution, stacklevel=3)

    def view(self, design: Record | None = None) -> "View":
        from studio.reports.view import View
        from studio.reports.wording import Table
        from studio.tasks.sizing.problem import Sizing
        from studio.tasks.slider_rocker.problem import Feed

        design, problem = design or self.design, self.problem
        if isinstance(problem, Sizing):
            from studio.reports.manipulator_view import manipulator_view

            return manipulator_view(design, problem, self.scale)
        if isinstance(problem, results.Outline):
            return View(
                tables=[Table("Variables", ("", "value"), list(design["variables"].items()))]
            )
        from studio.reports.feed_view import feed_view
        from studio.reports.linkage_view import design_view
        from studio.tasks.linkage.problem import LinkageProblem

        if isinstance(problem, Feed):
            return feed_view(design, problem.keys, self.scale)
        assert isinstance(problem, LinkageProblem)
        return design_view(design, problem.target, problem.limits, self.scale)

    def tolerances(self, length: float | None, pivot: float | None, builds: int) -> Record:
        from studio.tasks.linkage.keys import Tolerances
        from studio.tasks.linkage.problem import LinkageProblem
        from studio.tasks.linkage.tolerance import study_tolerances

        if not isinstance(self.problem, LinkageProblem):
            raise InputError(
                f"tolerances are for these tasks: {', '.join(LINKAGE_TASKS)}. Choose such a run."
            )
        if "assembly" in self.design["violated"]:
            raise InputError("that design jams even when made exactly. Choose another trial.")
        if not 1 <= builds <= 20_000:
            raise InputError(f"builds: {builds} won't do. Give 1 to 20000.")
        if length is None and pivot is None:
            usual = DEFAULT_TOLERANCE * self.longest
            given = self.problem.keys.tolerances or Tolerances(length=usual, pivot=usual)
            length, pivot = (
                float(f"{self.scale * value:.6g}") for value in (given.length, given.pivot)
            )
        limits = Tolerances.read({"length": length or 0, "pivot": pivot or 0})
        if (most := max(limits.length, limits.pivot)) > 0.1 * self.scale * self.longest:
            raise InputError(
                f"a tolerance of {most:g} is huge beside the longest link, {self.scale * self.longest:.4g}. "
                "Give the size that you will make it, as in --size 200."
            )
        case = self.problem.case(self.row)
        return study_tolerances(case, case.local(self.row), limits, builds, self.scale)


def tolerances(
    run: int,
    *,
    length: float | None = None,
    pivot: float | None = None,
    builds: int = 1000,
    trial: int | None = None,
    scale: float | None = None,
    size: float | None = None,
    db: str | Path = DEFAULT_PATH,
) -> Record:
    """What ± `length` on each hole's place and ± `pivot` on each fixed pivot do to a linkage."""
    subject = Subject(run, db, trial, scale, size)
    study = subject.tolerances(length, pivot, builds)
    subject.warn()
    return study
