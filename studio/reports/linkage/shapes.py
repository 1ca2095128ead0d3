"""A linkage in motion as shapes: thin, or with its plates at their width."""

import numpy as np

from studio.core.arrays import Complexes
from studio.geometry.outlines import hull
from studio.geometry.rounded import polygon, rounded
from studio.kinematics.planar.bodies.plates import Plates, placed
from studio.kinematics.planar.model.drawing import GROUND
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.solving.motion import Motion
from studio.reports.plots import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY
from studio.reports.scene import Shape, still

SLIDER_BLOCK = np.array([1 + 0.6j, -1 + 0.6j, -1 - 0.6j, 1 - 0.6j])
LINK_COLOURS = BLUE, GREEN, ORANGE, PURPLE, SKY
BLOCK = 0.04  # of the drawing's size


def link_colours(mechanism: Mechanism) -> dict[str, str]:
    cranks = [port.link for port in mechanism.inputs if port.link][:1]
    others = [link for link in mechanism.links if link not in (GROUND, *cranks)]
    colours = {link: LINK_COLOURS[k % len(LINK_COLOURS)] for k, link in enumerate(others)}
    return colours | dict.fromkeys(cranks, RED)


def _track(motion: Motion, point: str) -> Complexes:
    return np.asarray(motion.point(point)[0][:, None])


def _slider(motion: Motion, name: str) -> list[Shape]:
    mechanism = motion.mechanism
    guide = motion.mechanism.sliders[name].guide
    along = (
        mechanism.slider_direction(name) * np.exp(1j * np.radians(motion.turn(guide)[0]))[:, None]
    )
    centre = _track(motion, mechanism.slider_point(name))
    travel = motion.travel(name)[0][:, None]
    block = BLOCK * mechanism.size
    rail = centre + along * (
        np.array([travel.min() - 2 * block, travel.max() + 2 * block]) - travel
    )
    shapes = [Shape("bar", rail, GREY)]
    if guide != GROUND:  # show what carries the rail
        holder = _track(motion, mechanism.links[guide][0])
        shapes.append(
            Shape("bar", np.hstack([holder, rail[:, [abs(rail[0] - holder[0]).argmin()]]]), GREY)
        )
    return [*shapes, Shape("plate", centre + block * along * SLIDER_BLOCK)]


def cylinder(motion: Motion, ends: tuple[str, str], colour: str, name: str) -> list[Shape]:
    tail, head = (_track(motion, point) for point in ends)
    barrel = tail + 0.75 * abs(head - tail).min() * np.sign(head - tail)
    across = 0.4j * BLOCK * motion.mechanism.size * np.sign(head - tail)
    corners = np.hstack([tail + across, barrel + across, barrel - across, tail - across])
    return [Shape("bar", np.hstack([barrel, head]), colour), Shape("plate", corners, colour, name)]


def _thin(motion: Motion, carried: str | None) -> list[Shape]:
    mechanism = motion.mechanism
    shapes = [shape for name in mechanism.sliders for shape in _slider(motion, name)]
    for link, colour in link_colours(mechanism).items():
        points = mechanism.links[link]
        if carried and mechanism.holders(carried) == [link] and points[2:]:
            points = tuple(point for point in points if point != carried)
            ends = (points[0], carried, points[-1])
            shapes.append(Shape("line", np.hstack([_track(motion, end) for end in ends]), GREY))
        if points[1:]:
            corners = np.hstack([_track(motion, point) for point in points])
            shapes.append(Shape("plate", corners[:, hull(corners[0])], colour, link))
    return shapes


def _to_scale(motion: Motion, plates: Plates, layers: dict[str, int]) -> list[Shape]:
    shapes = []
    colours = link_colours(motion.mechanism)
    nodes = motion.nodes
    for link in sorted(colours, key=lambda link: layers.get(link, 0)):
        corners = placed(plates.corners(link), nodes, nodes)
        shapes.append(
            Shape(
                "plate", corners[:, hull(corners[0])], colours[link], link, 2 * plates.radius(link)
            )
        )
    for name in motion.mechanism.sliders:
        slot = placed(plates.ends(name, True), nodes, nodes)
        shapes.insert(0, Shape("plate", slot, GREY, "", plates.stock.link_width))
    return shapes


def swept(shapes: list[Shape]) -> Shape:
    """All that these cover as they move: its rings in one outline, the holes running clockwise."""
    from manifold3d import CrossSection

    pieces = []
    for shape in shapes:
        margin = shape.width / 2 or 2e-3 * abs(shape.corners - shape.corners[0, 0]).max()
        frames = shape.corners[::2]
        pieces += [
            polygon(rounded(pair, margin), 12) for pair in np.hstack([frames[:-1], frames[1:]])
        ]
    union = CrossSection([np.column_stack([piece.real, piece.imag]) for piece in pieces])
    rings = [ring @ [1, 1j] for ring in union.to_polygons()]
    return Shape(
        "swept",
        still(np.concatenate([[*ring, ring[0], rings[0][0]] for ring in rings])),
        GREY,
        "swept",
    )


def linkage_shapes(
    motion: Motion, layers: dict[str, int] | None = None, carried: str | None = None
) -> list[Shape]:
    """A `carried` point belongs to a body, and to no plate."""
    mechanism = motion.mechanism
    output = motion.mechanism.output
    shapes = (
        [Shape("line", _track(motion, output.point).T, BLUE)] if output and output.point else []
    )
    drives = [(port, RED, port.name or "cylinder") for port in mechanism.inputs]
    for port, colour, name in (*drives, (output, GREY, "damper")):
        shapes += cylinder(motion, port.between, colour, name) if port and port.between else []
    if mechanism.build:
        shapes += _to_scale(motion, Plates(mechanism, motion.plan, mechanism.build), layers or {})
    else:
        shapes += _thin(motion, carried)
    return shapes + [
        Shape("pivot", _track(motion, name)[:1], name=name)
        if name in mechanism.links[GROUND]
        else Shape("pin", _track(motion, name), name=name)
        for name in mechanism.points
    ]
