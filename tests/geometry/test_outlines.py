import numpy as np
import pytest
import shapely

from studio.geometry import outlines
from studio.geometry.gaps import COLUMNS, DISTANCE, EARLY, approach
from studio.geometry.pieces import Corner, Piece, fixed, pack
from studio.geometry.rounded import polygon, rounded
from tests.shapes import hulls, star


def shape(corners):
    return shapely.Polygon(np.column_stack([corners.real, corners.imag]))


def comb(teeth):
    tops = [
        z for k in range(teeth) for z in (2 * k + 1j, 2 * k + 5j, 2 * k + 1 + 5j, 2 * k + 1 + 1j)
    ]
    return np.array([0, *tops, 2 * teeth - 1])


@pytest.mark.parametrize("seed", range(30))
def test_convex_pieces_tile_an_outline_and_pockets_the_rest_of_its_hull(seed):
    random = np.random.default_rng(seed)
    corners = (
        np.array(star(random, 0, 1, random.integers(4, 60))) @ [1, 1j]
        if seed > 4
        else comb(seed + 2)
    )
    outline = outlines.tidied(corners[:: random.choice([1, -1])])
    assert outlines.crossing(outline) is None
    whole, pieces = shape(corners), list(map(shape, outlines.convex_pieces(outline)))
    assert [p.convex_hull.area for p in pieces] == pytest.approx([p.area for p in pieces])
    assert sum(piece.area for piece in pieces) == pytest.approx(whole.area)
    assert (shapely.union_all(pieces) ^ whole).area < 1e-9
    pockets = shapely.union_all([whole, *map(shape, outlines.pockets(outline))])
    assert (pockets ^ whole.convex_hull).area < 1e-9
    point = complex(*random.uniform(-1, 3, 2))
    dot = shapely.Point(point.real, point.imag)
    sign = 1 if whole.contains(dot) else -1
    assert outlines.depth(point, outline) == pytest.approx(sign * whole.exterior.distance(dot))


@pytest.mark.parametrize("seed", range(40))
def test_an_outline_crosses_itself_when_shapely_says_so(seed):
    corners = np.random.default_rng(seed).normal(size=(4 + seed % 3, 2)) @ [1, 1j]
    assert (outlines.crossing(outlines.tidied(corners)) is None) == shape(corners).is_valid


@pytest.mark.parametrize("count", [1, 2, 3, 6])
def test_a_rounded_hull_has_the_area_of_a_buffer(count):
    points = np.random.default_rng(count).normal(size=(count, 2)) @ [1, 1j]
    buffered = hulls(points[:, None])[0].buffer(0.3, 256)
    assert shape(polygon(rounded(points, 0.3), 1024)).area == pytest.approx(buffered.area, rel=1e-4)


def least(tracks, one, other):
    at, found = np.stack([tracks.real, tracks.imag], axis=1), np.empty((1, 1, COLUMNS))
    poses = tracks.shape[1]
    approach(pack([[(one, other)]], poses), at, np.array([[0.0, poses - 1]]), np.inf, 1e-12, found)
    return found[0, 0]


@pytest.mark.parametrize("seed", range(40))
def test_the_closest_approach_from_few_poses_is_that_of_very_many(seed):
    random = np.random.default_rng(seed)
    count, others = 1 + seed % 3, 1 + seed // 3 % 3
    arms = random.normal(size=(count, 2)) @ [0.3, 0.3j]

    def tracks(poses):
        turn = np.linspace(0, 5, poses)
        return np.exp(1j * turn) + np.outer(arms, np.exp(-0.7j * turn))

    obstacle = 2.4 * np.exp(5j * random.random()) + random.normal(size=(others, 2)) @ [0.3, 0.3j]
    dense = shapely.distance(hulls(tracks(20_001)), hulls(obstacle[:, None])).min()
    found = least(tracks(73), Piece(tuple(map(Corner, range(count))), 0.1), fixed(obstacle))
    assert max(found[DISTANCE], -0.1) == pytest.approx(dense - 0.1, abs=1e-4)


@pytest.mark.parametrize("thickness", [1e-2, 1e-5, 1e-8])
def test_foil_between_two_poses_is_hit(thickness):
    foil = np.exp(0.4321j) * np.array([0.5, 2, 2 + 1j * thickness, 0.5 + 1j * thickness])
    found = least(np.exp(1j * np.linspace(0, 3.6, 37))[None], Piece((Corner(0),)), fixed(foil))
    assert found[DISTANCE] == pytest.approx(-thickness / 2, rel=1e-2)
    assert found[EARLY] == pytest.approx(4.321 + 5 * thickness, abs=1e-3)
