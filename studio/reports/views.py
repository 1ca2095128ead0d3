"""The view that suits a design."""

from studio.analysis.linkage import analyse_linkage
from studio.core.results import Solution
from studio.kinematics.planar.assur.decomposing import decompose
from studio.kinematics.planar.solving.motion import Linkage
from studio.reports.linkage_view import DrawnView, FoundView
from studio.reports.manipulator_view import ManipulatorView
from studio.reports.slider_rocker_view import SliderRockerView
from studio.reports.trajectory_view import TrajectoryView
from studio.reports.view import View
from studio.studies.designs import Design, Found
from studio.tasks.linkage.problem import LinkageProblem
from studio.tasks.sizing.problem import Sizing
from studio.tasks.slider_rocker.problem import SliderRocker


def view_of(design: Design, other: Solution | None = None) -> View:
    """`other` is another design of the same run, to show at the same scale."""
    if not isinstance(design, Found):
        assert design.linkage
        mechanism = design.linkage.scaled(design.scale)
        linkage = Linkage(mechanism, decompose(mechanism))
        if mechanism.more_inputs:
            return TrajectoryView(linkage)
        return DrawnView(linkage, analyse_linkage(linkage))
    solution, problem = other or design.solution, design.problem
    if isinstance(problem, LinkageProblem):
        return FoundView(solution, problem, design.scale)
    if isinstance(problem, Sizing):
        return ManipulatorView(solution, problem, design.scale)
    if isinstance(problem, SliderRocker) and "cycle" in solution:
        return SliderRockerView(solution, problem.keys, design.scale)
    return View(solution["variables"])
