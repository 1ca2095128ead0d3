"""Each kind of entity as exact curves, with the matrix that places them in its block."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from ezdxf.math import Vec3, arc_angle_span_deg

from studio.core.arrays import Floats
from studio.core.errors import InputError
from studio.files import limits
from studio.files.drawings.curves import Curve, Segment, arc, b_spline, bulged, chain, polyline

Placed = tuple[Curve, Floats]
_FRAME = 16  # the flag of a vertex that only steers a smoothed polyline


def _rows(points: Iterable[Any]) -> Floats:
    return np.array([Vec3(point).xyz for point in points]).reshape(-1, 3)


def _frame(x: Any, y: Any, z: Any, origin: Any = (0, 0, 0)) -> Floats:
    return np.vstack([_rows([x, y, z, origin]).T, [0, 0, 0, 1]])


def _plane(entity: Any) -> Floats:
    """Flat entities have their own coordinate system, which may be mirrored or tilted."""
    system = entity.ocs()
    return _frame(system.ux, system.uy, system.uz)


def _sweep(start: float, end: float) -> float:
    """Counter-clockwise, in radians. A whole turn may have been rounded up."""
    if abs(abs(end - start) - math.tau) < 1e-3:
        return math.tau
    return math.radians(arc_angle_span_deg(math.degrees(start), math.degrees(end)))


def _circular(centre: Any, radius: float, start: float, end: float) -> Segment:
    sweep = _sweep(math.radians(start), math.radians(end))
    return arc(
        complex(centre[0], centre[1]), abs(radius), 1j * abs(radius), math.radians(start), sweep
    )


def _bulging(vertices: Sequence[Sequence[float]], is_closed: bool, height: float) -> list[Curve]:
    """Each vertex is x, y and the bulge of the side that starts there."""
    ends = [*vertices[1:], *vertices[:1]] if is_closed else vertices[1:]
    sides = zip(vertices, ends, strict=False)
    segments = [bulged(complex(*a[:2]), complex(*b[:2]), a[2]) for a, b in sides]
    return [chain(segments, height)] if segments else []


def _through(points: Floats, is_closed: bool, tangents: Sequence[Any]) -> Curve:
    """As CAD programs draw a spline of fit points: cubic, with chord lengths for its knots."""
    from scipy.interpolate import CubicSpline

    points = np.vstack([points, points[:1]]) if is_closed else points
    points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    if len(points) < 2:
        return polyline(points)
    knots = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    ends: Any = [
        (1, np.array(Vec3(tangent).normalize().xyz))
        if tangent and not Vec3(tangent).is_null
        else "natural"
        for tangent in tangents
    ]
    is_periodic = is_closed and ends == ["natural"] * 2
    spline = CubicSpline(knots, points, bc_type="periodic" if is_periodic else ends)
    return Curve(lambda values: np.asarray(spline(values)), knots)


def _spline(spline: Any, knots: Sequence[float], settings: Any, is_closed: bool) -> Curve:
    controls, degree = _rows(spline.control_points), settings.degree
    if not len(controls):
        tangents = settings.start_tangent, settings.end_tangent
        return _through(_rows(spline.fit_points), is_closed, tangents)
    weights = np.array(spline.weights if len(spline.weights) else np.ones(len(controls)))
    if degree > limits.SPLINE_DEGREE:
        raise InputError(
            f"has a spline of degree {degree}, and {limits.SPLINE_DEGREE} is the limit. "
            "Rebuild it with a lower degree."
        )
    fits = len(weights) == len(controls) == len(knots) - degree - 1 and 0 < degree < len(controls)
    if not (fits and np.diff(knots).min() >= 0 and knots[degree] < knots[len(controls)]):
        raise InputError("has a spline whose knots or weights don't fit its points. Save it again.")
    return b_spline(controls, weights, np.array(knots, float), degree)


def _edge(edge: Any) -> Curve:
    """Of a hatch. The library has put each arc's angles in counter-clockwise order."""
    match edge.type.name:
        case "LINE":
            return polyline(_rows([edge.start, edge.end]))
        case "ARC":
            return chain([_circular(edge.center, edge.radius, edge.start_angle, edge.end_angle)])
        case "ELLIPSE":
            centre, major = complex(*edge.center), complex(*edge.major_axis)
            turn = arc_angle_span_deg(edge.start_angle, edge.end_angle)
            sweep = math.tau if turn == 360 else _sweep(edge.start_param, edge.end_param)
            return chain([arc(centre, major, 1j * edge.ratio * major, edge.start_param, sweep)])
    return _spline(edge, edge.knot_values, edge, bool(edge.periodic))


def _boundaries(hatch: Any) -> Iterator[Placed]:
    plane = _plane(hatch) @ _frame((1, 0), (0, 1), (0, 0, 1), (0, 0, Vec3(hatch.dxf.elevation).z))
    for path in hatch.paths:
        is_polyline = path.type.name == "POLYLINE"
        for curve in _bulging(path.vertices, True, 0) if is_polyline else map(_edge, path.edges):
            yield curve, plane


def _polyline(entity: Any) -> list[Placed]:
    vertices = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & _FRAME]
    if not (vertices and (entity.is_2d_polyline or entity.is_3d_polyline)):
        return []
    points = _rows(vertex.location for vertex in vertices)
    if entity.is_3d_polyline:
        return [
            (polyline(np.vstack([points, points[:1]]) if entity.is_closed else points), np.eye(4))
        ]
    corners = [(x, y, vertex.bulge) for (x, y, _), vertex in zip(points, vertices, strict=True)]
    height = Vec3(entity.dxf.elevation).z or points[0, 2]
    return [(curve, _plane(entity)) for curve in _bulging(corners, entity.is_closed, height)]


def curves_of(entity: Any) -> list[Placed]:
    dxf = entity.dxf
    match entity.dxftype():
        case "POINT":
            return [(polyline(_rows([dxf.location])), np.eye(4))]
        case "LINE":
            return [(polyline(_rows([dxf.start, dxf.end])), np.eye(4))]
        case "CIRCLE" | "ARC" as kind:
            angles = (dxf.start_angle, dxf.end_angle) if kind == "ARC" else (0, 360)
            return [
                (chain([_circular(dxf.center, dxf.radius, *angles)], dxf.center.z), _plane(entity))
            ]
        case "ELLIPSE":
            unit = arc(0j, 1, 1j, dxf.start_param, _sweep(dxf.start_param, dxf.end_param))
            return [
                (chain([unit]), _frame(dxf.major_axis, entity.minor_axis, (0, 0, 0), dxf.center))
            ]
        case "LWPOLYLINE":
            curves = _bulging(entity.get_points("xyb"), entity.closed, dxf.elevation)
            return [(curve, _plane(entity)) for curve in curves]
        case "POLYLINE":
            return _polyline(entity)
        case "SPLINE":
            return [(_spline(entity, entity.knots, dxf, entity.closed), np.eye(4))]
        case "HATCH" | "MPOLYGON":
            return list(_boundaries(entity))
    return []


def faces_of(entity: Any) -> list[Floats]:
    """The corners of each, in order."""
    if entity.dxftype() in ("3DFACE", "SOLID", "TRACE"):
        return [_rows(entity.wcs_vertices())]
    if entity.dxftype() == "POLYLINE" and entity.is_poly_face_mesh:
        return [_rows(vertex.dxf.location for vertex in face[:-1]) for face in entity.faces()]
    return []
