"""One design to look at or to make: found by a run, or drawn by hand."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from numbers import Integral
from pathlib import Path

import numpy as np

from studio.analysis.linkage import load_linkage
from studio.analysis.tolerances import as_designed, study_tolerances
from studio.core.analyses import ToleranceStudy
from studio.core.arrays import Floats
from studio.core.errors import InputError, located
from studio.core.results import Result
from studio.files.document import Source, examples, place_of, read_mechanism
from studio.files.manipulator import is_manipulator
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.store import reading
from studio.store.database import DEFAULT_PATH, Database
from studio.studies import results
from studio.studies.comparison import load_runs
from studio.tasks.extended import Extended
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.keys.linkage import Tolerances
from studio.tasks.linkage.problem import LinkageProblem

DEFAULT_TOLERANCE = 5e-4  # of the longest link


def _printable(name: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in name)


class Design(ABC):
    name: str
    title: str  # what an export says that it is of
    heading: str  # the first line of a file that it is written to
    linkage: Mechanism | None  # before it is scaled
    scale = 1.0
    has_no_scale = False  # nothing but convention chose its size
    usual_tolerances: Tolerances | None = None

    @property
    def longest(self) -> float:
        """Of its links, before it is scaled."""
        if not self.linkage:
            return 0.0
        return max((self.linkage.distance(p, q) for _, p, q in self.linkage.pairs()), default=0.0)

    def resize(self, scale: float | None, size: float | None) -> None:
        for name, value in ("scale", scale), ("size", size):
            if value is not None and not 1e-12 < value < 1e12:
                raise InputError(f"{name}: {value:g} won't do. Give a number above 0.")
        if size and (scale or not self.longest):
            fault = "can't go with scale" if self.longest else "is for linkages only"
            raise InputError(f"size: {fault}. Use scale alone.")
        self.scale = size / self.longest if size else scale or 1.0

    @property
    def cautions(self) -> list[str]:
        return []

    def warn(self) -> None:
        for caution in self.cautions:
            warnings.warn(caution, stacklevel=3)

    @abstractmethod
    def configured(self) -> tuple[Configuration, Floats]:
        """As the kernels see it."""

    def tolerances(self, length: float | None, pivot: float | None, builds: int) -> ToleranceStudy:
        configuration, x = self.configured()
        if not 1 <= builds <= 20_000:
            raise InputError(f"builds: {builds} won't do. Give 1 to 20000.")
        if length is None and pivot is None:
            usual = DEFAULT_TOLERANCE * self.longest
            given = self.usual_tolerances or Tolerances(length=usual, pivot=usual)
            length, pivot = (
                float(f"{self.scale * value:.6g}") for value in (given.length, given.pivot)
            )
        limits = Tolerances.read({"length": length or 0, "pivot": pivot or 0})
        if (most := max(limits.length, limits.pivot)) > 0.1 * self.scale * self.longest:
            raise InputError(
                f"a tolerance of {most:g} is huge beside the longest link, {self.scale * self.longest:.4g}. "
                "Give the size that you will make it, as in --size 200."
            )
        unit = self.linkage.loading.unit if self.linkage else None
        return study_tolerances(configuration, x, limits, builds, self.scale, unit)


class Drawn(Design):
    def __init__(self, source: Source) -> None:
        self.place = place_of(source)
        if is_manipulator(read_mechanism(source)):
            raise InputError(f"{self.place}: is a manipulator. `studio workspace` draws its maps.")
        self.loaded = load_linkage(source)
        self.name, self.linkage = Path(str(self.place)).stem, self.loaded.mechanism
        self.title = _printable(self.name)
        self.heading = f"# A copy of the drawing {self.title}."

    def configured(self) -> tuple[Configuration, Floats]:
        with located(self.place):
            return as_designed(self.loaded)


class Found(Design):
    def __init__(self, run: int | str, db: str | Path, trial: int | None) -> None:
        self.db, run = db, results.run_number(run, db)
        with Database(db) as database:
            self.stored = reading.get_run(database, run)
            best = results.solution(database, self.stored, trial)
            if not best or best["objective"] is None:
                raise InputError(
                    f"run {run} has no design there. `studio trials {run}` lists its trials."
                )
            self.row = np.array(reading.get_trial(database, run, best["trial"]).design)
        problem = results.stored_problem(self.stored)
        self.solution, self.problem = (
            best,
            problem.base if isinstance(problem, Extended) else problem,
        )
        file = best.get("mechanism", {})
        self.name, self.linkage = (
            f"run {run}",
            Mechanism.from_record(file) if "links" in file else None,
        )
        name = _printable(self.stored["problem"])
        verdict = "" if best["feasible"] else " It is not feasible."
        self.title = f"{name}, run {run}, trial {best['trial']}"
        self.heading = f"# Run {run}, trial {best['trial']}, of {name}.{verdict}"
        if isinstance(self.problem, LinkageProblem):
            self.usual_tolerances = self.problem.keys.tolerances
            self.has_no_scale = self._is_scale_free and not self.problem.keys.mechanism

    @cached_property
    def result(self) -> Result:
        return results.show(self.stored["run"], db=self.db) | {"best": self.solution}

    @cached_property
    def _is_scale_free(self) -> bool:
        """Whether it does its job as well at any size."""
        problem = self.problem
        return (
            isinstance(problem, LinkageProblem)
            and not problem.target.has_scale
            and problem.keys.has_crank
            and not any(limit.has_scale for limit in problem.limits)
        )

    @property
    def cautions(self) -> list[str]:
        said = {
            "This design is not feasible.": not self.solution["feasible"],
            f"Every length is {self.scale:.6g} times what was searched, so the motion and its errors "
            "are too, and limits on lengths no longer hold. The objective and the margins shown are "
            "from before scaling.": self.scale != 1 and not self._is_scale_free,
            "Masses and loads are not scaled.": self.scale != 1
            and bool(self.linkage and self.linkage.loading),
        }
        return [caution for caution, applies in said.items() if applies]

    def configured(self) -> tuple[Configuration, Floats]:
        if not isinstance(self.problem, LinkageProblem):
            raise InputError(
                "tolerances are for drawings, and for function, path, motion and stroke runs. "
                "Choose one of those."
            )
        if "assembly" in self.solution["violated"]:
            raise InputError("that design jams even when made exactly. Choose another trial.")
        configuration = self.problem.configuration(self.row)
        return configuration, configuration.local(self.row)


def is_run(source: int | Source) -> bool:
    if not isinstance(source, str):
        return not isinstance(source, Path | dict)
    return source.isdecimal() or (source == results.LAST and not Path(source).is_file())


def open_design(
    source: int | Source, db: str | Path, trial: int | None, scale: float | None, size: float | None
) -> Design:
    """From a run's number, a mechanism file, an example's name or a file's content."""
    design: Design
    if isinstance(source, str | Path | dict) and not is_run(source):
        if trial is not None:
            raise InputError(
                f"{place_of(source)}: is a drawing, which has no trials. Drop --trial."
            )
        design = Drawn(source)
    else:
        design = Found(source, db, trial)  # type: ignore[arg-type]
    design.resize(scale, size)
    return design


def select(
    sources: Sequence[int | Source],
    db: str | Path,
    trial: int | None,
    scale: float | None,
    size: float | None,
) -> Design | list[Result]:
    """One design, or the runs to compare. A name is a study's before it is a file's."""
    if len(sources) == 1 and not is_run(sources[0]) and not _is_study(sources[0], db):
        return open_design(sources[0], db, trial, scale, size)
    shown = load_runs([s if isinstance(s, Integral | float) else str(s) for s in sources], db)
    if len(shown) == 1:
        return open_design(shown[0]["run"], db, trial, scale, size)
    if (trial, scale, size) != (None, None, None):
        raise InputError(
            "a comparison shows no single design. Name one run, or drop those options."
        )
    return shown


def _is_study(source: object, db: str | Path) -> bool:
    """Or at least no file, so that a mistyped study is told the right names."""
    if not isinstance(source, str):
        return False
    is_file = Path(source).suffix == ".toml" or Path(source).is_file() or source in examples()
    return not is_file or bool(Path(db).exists() and results.runs(study=source, db=db))


def tolerances(
    run: int | Source,
    *,
    length: float | None = None,
    pivot: float | None = None,
    builds: int = 1000,
    trial: int | None = None,
    scale: float | None = None,
    size: float | None = None,
    db: str | Path = DEFAULT_PATH,
) -> ToleranceStudy:
    """What ± `length` on each hole's place and ± `pivot` on each fixed pivot do to a linkage."""
    design = open_design(run, db, trial, scale, size)
    study = design.tolerances(length, pivot, builds)
    design.warn()
    return study
