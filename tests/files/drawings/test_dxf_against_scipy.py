"""Seeded random DXF drawings, against SciPy's B-splines and ezdxf's own points on each entity."""

import ezdxf
import numpy as np
import pytest
from ezdxf.math import fit_points_to_cad_cv
from ezdxf.path import from_hatch, make_path
from scipy.interpolate import BSpline

from studio.files.drawings.curves import SAG
from tests.files.drawings.reading import curve_of, extent, farthest


def assert_follows(curve, exact, slack=1.05):
    """Each lies on the other, and their extents agree much better than that."""
    size = np.hypot(np.ptp(exact.real), np.ptp(exact.imag))
    line = np.append(curve.points, curve.points[: curve.is_closed])
    assert max(farthest(exact, [line]), farthest(line, [exact])) < slack * SAG * size
    assert extent(line) == pytest.approx(extent(exact), abs=slack * SAG * size / 5)


def nested(document, random):
    """The innermost of some blocks in one another, and the function that takes a point out of them."""
    space, steps = document.modelspace(), []
    for k in range(random.integers(3)):
        base, at = random.uniform(-20, 20, (2, 2))
        x, y = random.uniform(0.3, 3, 2) * random.choice([-1, 1], 2)
        turn, side = random.uniform(0, 360), random.choice([-1, 1])
        style = {"xscale": x, "yscale": y, "rotation": turn, "extrusion": (0, 0, side)}
        space.add_blockref(f"b{k}", at, dxfattribs=style)
        space = document.blocks.new(f"b{k}", base)
        steps.insert(0, (complex(*base), x, y, turn, complex(*at), side))

    def outwards(z):
        for base, x, y, turn, at, side in steps:
            z = (x * (z - base).real + 1j * y * (z - base).imag) * np.exp(
                1j * np.radians(turn)
            ) + at
            z = side * z.real + 1j * z.imag
        return z

    return space, outwards


@pytest.mark.parametrize("seed", range(60))
def test_a_spline_is_scipys(seed):
    random, document = np.random.default_rng(seed), ezdxf.new(units=4)
    space, outwards = nested(document, random)
    degree, form = 1 + seed % 5, ("clamped", "unclamped", "periodic")[seed % 3]
    count = degree + random.integers(3, 8)
    controls, weights = (
        random.uniform(-50, 50, (count, 2)),
        random.uniform(0.3, 3, count) ** (seed % 2),
    )
    steps = random.uniform(0.1, 2, count + degree)
    if form == "periodic":
        controls, weights = (np.concatenate([part, part[:degree]]) for part in (controls, weights))
        steps = np.resize(steps[:count], count + 2 * degree)
    elif form == "clamped":
        steps[:degree] = steps[-degree:] = 0
        steps[degree + 1] *= degree == 1 or seed % 4 > 0  # a double knot
    knots = random.uniform(-5, 5) + np.append(0, np.cumsum(steps))
    spline = space.add_spline(
        degree=degree, dxfattribs={"flags": 3 * (form == "periodic") + 4 * (seed % 2)}
    )
    spline.control_points, spline.knots = controls, knots.tolist()
    spline.weights = weights.tolist() * (seed % 2)
    document.saveas("a.dxf", fmt="asc" if seed % 7 else "bin")
    values = np.union1d(np.linspace(knots[degree], knots[-degree - 1], 5000), knots[degree:-degree])
    above, below = (
        BSpline(knots, c, degree)(values) for c in (weights * (controls @ [1, 1j]), weights)
    )
    curve = curve_of("a.dxf")
    assert curve.is_closed == (form == "periodic")
    assert_follows(curve, outwards(above / below))


def flat(points):
    return np.array([complex(point.x, point.y) for point in points])


@pytest.mark.parametrize("seed", range(48))
def test_other_entities_are_where_ezdxf_has_them(seed):
    random, document = np.random.default_rng(seed), ezdxf.new(units=4)
    space, outwards = nested(document, random)
    centre, start = random.uniform(-30, 30, 2), random.uniform(-360, 360)
    end = start + random.uniform(10, 350) * random.choice([-1, 1])
    side = {"extrusion": (0, 0, random.choice([-1, 1]))}
    corners = np.column_stack(
        [random.uniform(-50, 50, (4, 2)), random.uniform(-2, 2, 4) * [1, 0, 1, 1]]
    )
    match seed % 6:
        case 0:
            exact = flat(space.add_arc(centre, 20, start, end, dxfattribs=side).flattening(1e-5))
        case 1:
            ellipse = space.add_ellipse(centre, corners[0, :2], 0.4, start / 60, end / 60, side)
            exact = flat(ellipse.flattening(1e-5))
        case 2 | 3:
            add = space.add_lwpolyline if seed % 2 else space.add_polyline2d
            entity = add(corners.tolist(), format="xyb", close=bool(seed % 4 // 2), dxfattribs=side)
            exact = flat(make_path(entity, segments=64).flattening(1e-5))
        case 4:
            tangents = [(1, 2, 0), (0, -1, 0)] if seed % 4 else None
            entity = space.add_spline(corners[:, :2])
            if tangents:
                entity.dxf.start_tangent, entity.dxf.end_tangent = tangents
            exact = flat(fit_points_to_cad_cv(corners[:, :2], tangents).approximate(3000))
        case _:
            entity = space.add_hatch(dxfattribs=side)
            edges, is_forward = entity.paths.add_edge_path(), bool(random.integers(2))
            if seed % 4 == 1:
                edge = edges.add_arc(centre, 20, start % 360, end % 360, is_forward)
            else:
                edge = edges.add_ellipse(
                    centre, corners[0, :2], 0.4, start % 360, end % 360, is_forward
                )
            edges.add_line(*(edge.end_point, edge.start_point)[:: 1 if is_forward else -1])
            exact = flat(next(from_hatch(entity)).flattening(1e-5))
    document.saveas("a.dxf")
    # The library's paths are Béziers, which are 3e-4 of an arc's radius out.
    assert_follows(curve_of("a.dxf"), outwards(exact), slack=1.05 if seed % 6 in (0, 1, 4) else 5)
