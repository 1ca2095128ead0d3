"""Properties that every module kind must have."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from studio.analysis.linkage import load_linkage
from studio.geometry import plane
from studio.kinematics.planar.assur.adjoints import propagate_adjoint, seed_cosine
from studio.kinematics.planar.solving.linkage import Linkage
from studio.kinematics.planar.solving.reach import find_reach
from tests.kinematics.drawings import CLOSED_FORM, KINDS, draw, transformed

seeds = st.integers(0, 10**6)


def moving(record):
    """A linkage, and inputs well inside its reach."""
    linkage = load_linkage(record)
    reach, start = find_reach(linkage), record["input"]["value"]
    assume(
        min(start - reach.low + 360 * reach.full_turn, reach.high - start)
        > 0.03 * linkage.input_unit
    )
    return linkage, start + 0.5 * (np.linspace(reach.low, reach.high, 7) - start)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=7)
@given(seeds)
def test_links_stay_rigid_and_sliders_stay_on_their_guides(kind, seed):
    linkage, inputs = moving(draw(kind, seed))
    mechanism, motion = linkage.mechanism, linkage.move(inputs)
    assert bool(linkage.plan.groups) == (kind not in CLOSED_FORM)
    for link, p, q in mechanism.pairs():
        turned = (mechanism.points[q] - mechanism.points[p]) * np.exp(
            1j * np.radians(motion.turn(link)[0])
        )
        assert motion.point(q)[0] - motion.point(p)[0] == pytest.approx(turned, abs=1e-8)
    for name, slider in mechanism.sliders.items():
        turn, other = (
            np.exp(1j * np.radians(motion.turn(link)[0])) for link in (slider.guide, slider.link)
        )
        p, q = mechanism.links[slider.link][0], mechanism.links[slider.guide][0]
        gap = (motion.point(p)[0] - motion.point(q)[0]) / turn - (
            mechanism.points[p] - mechanism.points[q]
        )
        assert other == pytest.approx(turn)
        assert gap == pytest.approx(
            motion.travel(name)[0] * mechanism.slider_direction(name), abs=1e-7
        )
    travel = mechanism.input.sense * (inputs - mechanism.input.value)
    if ends := mechanism.input.between:
        assert motion.distance(*ends)[0] == pytest.approx(mechanism.distance(*ends) + travel)
    if drive := mechanism.input.slider:
        assert motion.travel(drive)[0] == pytest.approx(travel)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=7)
@given(seeds)
def test_rates_match_finite_differences(kind, seed):
    linkage, inputs = moving(draw(kind, seed))
    speed, gain, dt = 1.3, -0.7, 1e-6
    unit = 1 if linkage.mechanism.input.is_linear else np.degrees(1)
    now, after, before = (
        linkage.move(inputs + unit * (speed * t + gain * t**2 / 2), speed + gain * t, gain)
        for t in (0, dt, -dt)
    )
    readers = [(type(now).point, name) for name in linkage.mechanism.points]
    readers += [(type(now).travel, name) for name in linkage.mechanism.sliders]
    readers.append((lambda motion, name: motion.distance("A", name), "G"))
    for read, name in readers:
        slopes = (read(after, name) - read(before, name))[:2] / (2 * dt)
        assert read(now, name)[1:] == pytest.approx(slopes, rel=1e-4, abs=1e-5)
    for link in linkage.mechanism.links:
        slopes = (after.turn(link) - before.turn(link))[:2] / (2 * dt) * [[np.radians(1)], [1]]
        assert now.turn(link)[1:] == pytest.approx(slopes, rel=1e-4, abs=1e-5)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=4)
@given(seeds, st.sampled_from([1e-6, 1, 1e6]), st.floats(0, 6.28))
def test_moving_turning_scaling_and_reordering_change_nothing_else(kind, seed, scale, turn):
    record = draw(kind, seed)
    linkage, inputs = moving(record)
    factor, shift = scale * np.exp(1j * turn), scale * (3 - 2j)
    stretch = scale if linkage.mechanism.input.is_linear else 1
    other = transformed(record, factor, shift)
    other["input"] = record["input"] | {"value": stretch * record["input"]["value"]}
    other |= {key: dict(reversed(other[key].items())) for key in ("points", "sliders")}
    other["links"] = {name: points[::-1] for name, points in reversed(record["links"].items())}
    first, second = linkage.move(inputs, 1.0), moving(other)[0].move(stretch * inputs, stretch)
    for name in record["points"]:
        expected = factor * first.point(name) + [[shift], [0], [0]]
        assert second.point(name) == pytest.approx(expected, rel=1e-6, abs=1e-7 * scale)
    # A bar of a larger group is named after whichever of its pins is placed last.
    angles = (np.sort(list(m.transmission_angles.values()), axis=0) for m in (first, second))
    assert next(angles) == pytest.approx(next(angles), abs=1e-5)
    assert (
        linkage.plan.groups or first.transmission_angles.keys() == second.transmission_angles.keys()
    )


@pytest.mark.parametrize("kind", CLOSED_FORM)
@settings(max_examples=7)
@given(seeds)
def test_design_sensitivities_match_finite_differences(kind, seed):
    linkage, inputs = moving(draw(kind, seed))
    mechanism, plan, random = linkage.mechanism, linkage.plan, np.random.default_rng(seed)
    change = random.normal(size=(len(mechanism.points), 2)) @ [1, 1j]
    loads = random.normal(size=(len(mechanism.points), 2, 1))

    def quantity(step):
        """Any sum of coordinates and transmission cosines."""
        points = {
            k: z + step * dz for (k, z), dz in zip(mechanism.points.items(), change, strict=True)
        }
        moved = replace(mechanism, points=points)
        motion = Linkage.of(moved).move(inputs)
        return (motion.fields[0, list(plan.nodes.values())] * loads).sum(
            axis=(0, 1)
        ) + motion.cosines.sum(0)

    at = linkage.move(inputs).fields[0]
    force, gradient = np.zeros_like(at), np.zeros_like(at)
    force[list(plan.nodes.values())] = loads
    for dyad in plan.dyads:
        for pose in range(len(inputs)):
            seed_cosine(plan.steps, dyad.step, plan.drawn, at, force, gradient, pose)
    propagate_adjoint(plan.steps, plan.drawn, at, force, gradient, len(inputs))
    moves = (plan.redrawn(1e-6 * change) - plan.redrawn(-1e-6 * change)) / 2e-6
    exact = (moves.conj() @ (gradient[:, 0] + 1j * gradient[:, 1])).real
    assert exact == pytest.approx((quantity(1e-7) - quantity(-1e-7)) / 2e-7, rel=1e-4, abs=1e-5)


@given(st.floats(-1000, 1000), st.floats(1e-9, 1e9))
def test_polynomial_trigonometry_matches_the_library(degrees, length):
    unit = np.exp(1j * np.radians(degrees))
    assert plane.direction(degrees) == pytest.approx(unit, abs=1e-14)
    assert plane.argument(length * unit) == pytest.approx(np.angle(unit, deg=True), abs=1e-12)
