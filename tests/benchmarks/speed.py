"""Kinematics and search on one core, beside other tools: `python -m tests.benchmarks.speed`."""

import cmath
import math
import sys
import time

import numba
import numpy as np
import pylinkage
from pylinkage.population import Ensemble
from scipy.optimize import fsolve, minimize
from scipy.spatial.transform import Rotation

import studio
from studio.analysis.linkage import load_linkage
from studio.analysis.machine import Machine
from studio.analysis.slices import slices
from studio.kinematics.planar.dynamics.forces import Forces
from studio.kinematics.planar.model.jacobian import Jacobian
from tests.benchmarks.quality import search
from tests.benchmarks.timing import one_core, side_by_side
from tests.kinematics.machines import as_legs
from tests.support import example, problem_of, random_linkage


def peer(points, step):
    """A Watt-II in pylinkage, from its points A to G."""
    a, b, c, d, e, f, g = points
    pivots = [pylinkage.Ground(z.real, z.imag) for z in (a, d, g)]
    crank = pylinkage.Crank(pivots[0], abs(b - a), step, cmath.phase(b - a))
    pin = pylinkage.RRRDyad(crank.output, pivots[1], abs(c - b), abs(c - d), c.real, c.imag)
    corner = pylinkage.FixedDyad(pivots[1], pin, abs(e - d), cmath.phase((e - d) / (c - d)))
    tip = pylinkage.RRRDyad(corner, pivots[2], abs(f - e), abs(f - g), f.real, f.imag)
    return pylinkage.Linkage([*pivots, crank, pin, corner, tip]), crank


def watt():
    mechanism = random_linkage(np.random.default_rng(1), "watt-2", False)
    return mechanism, [complex(*mechanism["points"][name]) for name in "ABCDEFG"]


@numba.njit(fastmath=True, error_model="numpy")
def fused(sizes, cosines, sines, out):
    """One hand-written loop for a Watt-II's positions alone: the practical limit."""
    for k in range(len(sizes)):
        r, b, c, u, v, gx, gy, e, f = sizes[k]
        for i in range(len(cosines)):
            bx, by = r * cosines[i], r * sines[i]
            inverse = 1 / ((1 - bx) ** 2 + by**2)
            p = 0.5 + 0.5 * (b * b - c * c) * inverse
            q = math.sqrt(abs(b * b * inverse - p * p))
            cx, cy = bx + p * (1 - bx) + q * by - 1, by - p * by + q * (1 - bx)
            ex, ey = 1 + u * cx - v * cy, u * cy + v * cx
            inverse = 1 / ((gx - ex) ** 2 + (gy - ey) ** 2)
            p = 0.5 + 0.5 * (e * e - f * f) * inverse
            q = math.sqrt(abs(e * e * inverse - p * p))
            out[0, i], out[1, i] = (
                ex + p * (gx - ex) - q * (gy - ey),
                ey + p * (gy - ey) + q * (gx - ex),
            )


def evaluate():
    problem, count, poses = studio.load_problem("double-dwell"), 1500, 215
    linkage, _ = peer(watt()[1], 2 * math.pi / poses)
    linkage.step_fast(1)
    ensemble = Ensemble(
        linkage,
        np.tile(linkage.get_constraints(), (count, 1)),
        np.tile(linkage.get_coords(), (count, 1, 1)),
    )
    assert np.isfinite(ensemble.simulate(poses, store=False)).all()
    designs, sizes = problem.sample(count), np.random.default_rng(0).uniform(0.5, 1, (count, 9))
    turn = np.linspace(0, 2 * np.pi, poses)
    arrays = np.cos(turn), np.sin(turn), np.empty((2, poses))
    times = side_by_side(
        lambda: problem.evaluate(designs),
        lambda: ensemble.simulate(poses, store=False),
        lambda: fused(sizes, *arrays),
    )
    ours, theirs, limit = count * poses / np.array(times) / 1e6
    print(f"evaluate: {ours:.0f} M poses/s; pylinkage {theirs:.1f} M, so {ours / theirs:.0f} times")
    print(f"one fused loop: {limit:.0f} M poses/s, of which evaluate has {ours / limit:.0%}")


def peer_multistart(seed, goal, patience):
    """Seconds for SLSQP over pylinkage's `step_fast`, from random starts that assemble."""
    problem = studio.load_problem("double-dwell")
    target, grid = problem.target, np.arange(1.0, 361)
    pairs = np.array(
        [[0, 3], [0, 6], [3, 6], [0, 1], [1, 2], [2, 3], [3, 4], [2, 4], [4, 5], [5, 6]]
    ).T
    seen = {}

    def measure(x, sense):
        if x.tobytes() not in seen:
            b, c, e, f, g = x[0:10:2] + 1j * x[1:10:2]
            points = np.array([0, b, c, 1, e, f, g])
            *_, tb, tc, te, tf = (peer(points, math.radians(1))[0].step_fast(360) @ [1, 1j]).T
            swing = np.unwrap(np.angle((tf - g) / (f - g), deg=True), period=360)
            errors = (
                x[10] + sense * np.interp(target.inputs, grid, swing, period=360) - target.wanted[0]
            )
            cost = np.nan_to_num(np.sqrt(np.mean((target.weights * errors) ** 2)), nan=1e3)
            cosines = np.nan_to_num(
                np.cos(np.angle([(tc - tb) / (tc - 1), (tf - te) / (tf - g)])), nan=2
            )
            sizes = abs(points[pairs[0]] - points[pairs[1]])
            angles = math.cos(math.pi / 6) - np.append(cosines.max(axis=1), -cosines.min(axis=1))
            seen[x.tobytes()] = (
                math.log(cost),
                np.concatenate([angles, 5 * sizes.min() - sizes, 5 * sizes - sizes.max()]),
            )
        return seen[x.tobytes()]

    designs = problem.sample(200_000, seed)
    designs = designs[problem.evaluate(designs).margins[:, 0] > 0]  # a gift: it is not on the clock
    began = time.process_time()
    for sense, *start in designs:
        seen.clear()
        limits = {"type": "ineq", "fun": lambda x, s: measure(x, s)[1], "args": (1 - 2 * sense,)}
        found = minimize(
            lambda x, s: measure(x, s)[0],
            start,
            (1 - 2 * sense,),
            "SLSQP",
            constraints=limits,
            options={"maxiter": 250},
        )
        cost, margins = measure(found.x, 1 - 2 * sense)
        if (
            math.exp(cost) <= goal and margins.min() > -1e-4
        ) or time.process_time() - began > patience:
            break
    return time.process_time() - began


def multistart():
    seeds, goal, patience = range(1, 11), 0.1075, 30
    ours = [
        search(example("double-dwell"), seed=s, time=60, target=goal, workers=1)["search_seconds"]
        for s in seeds
    ]
    theirs = [peer_multistart(seed, goal, patience) for seed in seeds]
    for name, times in ("studio", ours), (f"pylinkage and SLSQP, cut off at {patience} s", theirs):
        print(
            f"to {goal}, {name}: median {np.median(times):.3f} s, {min(times):.3f} to {max(times):.3f}"
        )
    print(f"so {np.median(theirs) / np.median(ours):.0f} times")


def chain(dyads):
    """Four-bars in a row, each rocker driving the next."""
    points = {"A0": [0, 0], "B0": [0, 1]}
    links = {"ground": ["A0"], "crank": ["A0", "B0"]}
    for k in range(1, dyads + 1):
        points |= {f"A{k}": [5 * k, 0], f"B{k}": [5 * k, 3 + 0.01 * k]}
        links |= {f"rod{k}": [f"B{k - 1}", f"B{k}"], f"rocker{k}": [f"A{k}", f"B{k}"]}
        links["ground"].append(f"A{k}")
    return load_linkage({"points": points, "links": links, "input": {"link": "crank"}})


def sweep():
    mechanism, points = watt()
    linkage = load_linkage(mechanism)
    for poses in 3_600, 36_000, 360_000:
        theirs, crank = peer(points, 2 * math.pi / poses)
        theirs.set_input_velocity(crank, 1.0)
        inputs = np.linspace(0, 360, poses)
        calls = (
            (lambda i=inputs: linkage.move(i, 1.0)),
            lambda t=theirs, n=poses: t.step_fast_with_kinematics(n),
        )
        ours, peers = poses / np.array(side_by_side(*calls, rounds=7)) / 1e6
        print(
            f"sweep of {poses} poses: {ours:.1f} M/s; pylinkage {peers:.2f} M, so {ours / peers:.0f} times"
        )
    inputs, counts = np.linspace(0, 360, 3600), (4, 16, 64)
    times = side_by_side(*(lambda c=chain(n): c.move(inputs, 1.0) for n in counts))  # noqa: B008
    print(
        "ns a pose and dyad:",
        {n: round(t / 3600 / n * 1e9, 1) for n, t in zip(counts, times, strict=True)},
    )


def forces():
    """Beside each pose's linear system, solved by batched NumPy once it is assembled."""
    mechanism, _ = watt()
    masses = {
        link: {"mass": 1, "centre": mechanism["points"][held[0]], "inertia": 0.1}
        for link, held in mechanism["links"].items()
        if link != "ground"
    }
    loads = {
        "unit": "m",
        "gravity": [0, -9.81],
        "masses": masses,
        "loads": [{"point": "F", "force": [3, 4]}],
    }
    linkage = load_linkage(mechanism | loads)
    for poses in 3_600, 36_000:
        inputs = np.linspace(0, 360, poses)
        drawn = Jacobian(linkage.mechanism, linkage.mechanism.driven).matrix
        systems = np.tile(drawn.T, (poses, 1, 1))
        bare, loaded, plain, whole, solved = side_by_side(
            lambda i=inputs: linkage.move(i, 1.0),
            lambda i=inputs: Forces(moved := linkage.move(i, 1.0), [moved]).state,
            lambda n=poses: studio.analyse(mechanism, step=360 / n),
            lambda n=poses: studio.analyse(mechanism | loads, step=360 / n),
            lambda a=systems: np.linalg.solve(a, a[..., :1]),
            rounds=7,
        )
        print(
            f"{poses} poses with forces: {loaded / bare:.1f} times the bare sweep, and in analyse "
            f"{whole / plain:.1f}. NumPy takes {solved / loaded:.0f} times as long to solve"
        )


def corners():
    problems = []
    for count in 10, 100, 1000:
        record = example("walking-leg", linkage="stephenson-3")
        turns = np.exp(2j * np.pi * np.arange(count) / count)
        wavy = 50 + 160j + 150 * turns * (1 + 0.2 * (turns**5).real)
        record["space"][0] = {
            "keep": "inside",
            "polygon": np.column_stack([wavy.real, wavy.imag]).tolist(),
        }
        problems.append(problem_of(record))
    starts = problems[0].resample(problems[0].sample(1)[0], 16, 1)
    times = side_by_side(
        *(lambda p=p: p.recheck(p.screen(starts, 1, None).designs) for p in problems), rounds=2
    )
    print("a batch in a housing of 10, 100 and 1,000 corners:", [f"{t:.2f} s" for t in times])


def manipulators():
    for name in "stewart", "hybrid":
        machine, square = (
            Machine(name),
            {"x": (-0.5, 0.5), "y": (-0.5, 0.5)},
        )  # all of it is in reach
        (seconds,) = side_by_side(
            lambda m=machine, s=square: slices([m], "xy", {}, s, 200), rounds=3
        )
        print(f"200 x 200 isotropy map of the {name}: {seconds:.2f} s")
    for name, half in ("stewart", 0.5), ("delta", 0.15):
        square, machines = (
            dict.fromkeys("xy", (-half, half)),
            (Machine(name), Machine(as_legs(name))),
        )
        own, legs = side_by_side(
            *(lambda m=m, s=square: slices([m], "xy", {}, s, 200) for m in machines), rounds=5
        )
        print(f"the {name}'s map takes {own:.3f} s, and {legs / own:.2f} times that as legs")
    psp, rails = (
        Machine("3-psp").kinematics,
        np.array([[1, 0, 0], [-0.5, 0.75**0.5, 0], [-0.5, -(0.75**0.5), 0]]),
    )
    poses = np.random.default_rng(0).uniform([-25, -25, 1.8], [25, 25, 2.2], (5000, 3))
    joints = psp.inverse(poses).joints

    def gaps(centre, angles, lengths, slides):
        turn = Rotation.from_euler("XYZ", angles, degrees=True).as_matrix()
        return (
            centre + lengths[:, None] * rails @ turn.T - rails - np.outer(slides, [0, 0, 1])
        ).ravel()

    def inverse(pose):
        return fsolve(
            lambda u: gaps([*u[:2], pose[2]], [*pose[:2], u[2]], u[3:6], u[6:]),
            [0, 0, 0, 1, 1, 1, 2, 2, 2],
        )

    def forward(slides):
        return fsolve(lambda u: gaps(u[:3], u[3:6], u[6:], slides), [0, 0, 2, 0, 0, 0, 1, 1, 1])

    assert np.allclose(inverse(poses[0])[6:], joints[0]) and np.allclose(
        forward(joints[0])[[3, 4, 2]], poses[0]
    )
    for name, closed, newton, given in (
        ("inverse", lambda: psp.inverse(poses), inverse, poses),
        ("forward", lambda: psp.forward(joints, poses[0]), forward, joints),
    ):
        ours, theirs = side_by_side(
            closed, lambda n=newton, g=given: list(map(n, g[:50])), rounds=5
        )
        print(
            f"3-PSP {name}: {ours / 5000 * 1e6:.2f} us a pose; "
            f"SciPy {theirs / 50 * 1e6:.0f} us, so {100 * theirs / ours:.0f} times"
        )


if __name__ == "__main__":
    with one_core(), np.errstate(invalid="ignore"):  # the peer gives NaN where it falls apart
        for section in sys.argv[1:] or [
            "evaluate",
            "sweep",
            "forces",
            "corners",
            "manipulators",
            "multistart",
        ]:
            globals()[section]()
