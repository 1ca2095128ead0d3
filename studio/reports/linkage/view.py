"""The view that suits a linkage."""

from studio.analysis.linkage import analyse_linkage
from studio.core.results import Solution
from studio.kinematics.planar.solving.linkage import Linkage
from studio.reports.linkage.sweep_views import DrawnView, FoundView
from studio.reports.linkage.trajectory_view import TrajectoryView
from studio.reports.view import View
from studio.studies.families.linkage import DrawnLinkage, FoundLinkage


def found_view(design: FoundLinkage, solution: Solution) -> View:
    return FoundView(solution, design.problem, design.scale)


def drawn_view(design: DrawnLinkage) -> View:
    mechanism = design.loaded.mechanism.scaled(design.scale)
    linkage = Linkage.of(mechanism)
    if mechanism.more_inputs:
        return TrajectoryView(linkage)
    return DrawnView(linkage, analyse_linkage(linkage))
