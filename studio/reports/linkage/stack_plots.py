"""A linkage's layers seen from the side, and its closest approach."""

import numpy as np

from studio.core.analyses import Stacked
from studio.kinematics.planar.bodies.collisions import along
from studio.kinematics.planar.bodies.plates import Plates
from studio.kinematics.planar.bodies.stacking import Stacking
from studio.kinematics.planar.model.drawing import GROUND
from studio.kinematics.planar.solving.motion import Motion
from studio.reports.linkage.plots import against_input, length_unit
from studio.reports.linkage.shapes import link_colours
from studio.reports.plots import GREY, INK, ORANGE, Axis, Plot, Series, labelled, limit_lines, trace


def _from_the_side(plates: Plates, stack: Stacked) -> Plot:
    """A column for each pin, in their order from left to right. A dot is a pin in a hole."""
    layers = stack["layers"]
    front = stack["front_pivots"]
    posts = sorted(
        plates.posts, key=lambda post: plates.plan.drawn[post.piece.corners[0].anchor].real
    )
    joints: dict[str, list[complex]] = {}
    pins = []
    for column, post in enumerate(posts):
        ends = []
        for link in post.links:
            if link == GROUND:
                link, height = (
                    ("front frame", max(layers.values()) + 1.0)
                    if post.name in front
                    else ("frame", 0.0)
                )
            else:  # links that share a layer are drawn a little apart
                mates = [other for other in layers if layers[other] == layers[link]]
                height = layers[link] + 0.25 * (mates.index(link) - (len(mates) - 1) / 2)
            ends.append(complex(column, height))
            joints.setdefault(link, []).append(ends[-1])
        pins.append(trace(np.array(ends), "", "pin", INK))
    colours = link_colours(plates.mechanism)
    bars = [
        trace(np.array([at[0] - 0.2, at[-1] + 0.2]), link, "bar", colours.get(link, GREY))
        for link, at in sorted(joints.items(), key=lambda entry: entry[1][0].imag)
    ]
    top = max(layers.values()) + bool(front)
    return Plot(
        "The stack, from the side",
        Axis("pin", ticks={column: post.name for column, post in enumerate(posts)}),
        Axis("layer", (-0.6, top + 0.6), {layer: str(layer) for layer in range(top + 1)}),
        [*bars, *pins],
    )


def stack_plots(motion: Motion, stack: Stacked) -> dict[str, Plot]:
    if not (stock := motion.mechanism.build) or "layers" not in stack:
        return {}
    plates = Plates(motion.mechanism, motion.plan, stock)
    plots = {"stack": _from_the_side(plates, stack)}
    if nearest := stack["closest_approach"]:
        pair = next(p for p in Stacking(plates).pairs if list(map(str, p)) == nearest["parts"])
        gaps = along(motion, plates.gap(*pair)) + stock.clearance
        series = [
            Series(motion.inputs, gaps, " and ".join(nearest["parts"])),
            trace(np.array([complex(nearest["input"], nearest["gap"])]), "closest", "ring", ORANGE),
            *limit_lines([stock.clearance], "clearance"),
        ]
        y = Axis(labelled("gap", length_unit(motion.mechanism)), has_zero=True)
        plots["gap"] = against_input(motion, "Closest approach", y, series)
    return plots
