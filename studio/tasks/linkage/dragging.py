"""A design with one of its points moved by hand."""

from dataclasses import replace

import numpy as np

from studio.core.arrays import Floats
from studio.core.errors import InputError, suggest
from studio.kinematics.planar.solving.linkage import Linkage
from studio.tasks.linkage.problem import LinkageProblem


def dragged(problem: LinkageProblem, design: Floats, point: str, to: complex, at: float) -> Floats:
    """`to` is where the point goes in the pose at the input `at`. What is given stays as it is."""
    configuration = problem.space.configuration(design)
    layout, x = configuration.layout, configuration.local(design)
    drawn = configuration.mechanism(x)
    if point not in drawn.points:
        raise InputError(f"there is no point '{point}'. {suggest(point, drawn.points)}")
    posed = Linkage.of(drawn).redrawn(at)
    posed = replace(posed, points=posed.points | {point: to})
    linkage = Linkage.of(posed)
    back = linkage.move(np.array([drawn.input.value]))
    if abs(back.cosines).max(initial=0) >= 1 or not linkage.has_followed(drawn.input.value):
        raise InputError(f"With {point} there, it jams before its first pose. Move {point} back.")
    moves = [back.point(name)[0, 0] - place for name, place in drawn.points.items()]
    moved = np.clip(layout.shifted(x[None], np.array([moves]))[0], *layout.bounds)
    design = design.copy()
    design[configuration.columns] = moved[layout.free]
    return design
