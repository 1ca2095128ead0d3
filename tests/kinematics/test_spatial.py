import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import studio
from studio.analysis.machine import Machine
from studio.kinematics.spatial import MANIPULATORS, indices
from tests.support import example, reference

TABLE = reference("manipulators")
KINDS = {"psp": "3-psp", "ppr": "3-ppr", "rrr": "3-rrr", "five_bar": "five-bar"}
NAMES = {"R": "base_radius", "Rb": "base_radius", "r": "platform_radius", "l": "platform_radius"}
NAMES |= {
    "theta": "leg_angle",
    "delta": "platform_offset",
    "a": "arm",
    "b": "forearm",
    "d": "base_width",
}
NAMES |= {"mu_b": "base_half_gap", "mu_t": "platform_half_gap"}


def machine(key, dimensions, length=None):
    prefix = {"Rb": "planar_", "l": "planar_"} if key == "hybrid" else {}
    named = {prefix.get(k, "") + NAMES[k]: value for k, value in dimensions.items() if k != "modes"}
    return {
        "manipulator": KINDS.get(key, key),
        "characteristic_length": length,
        "dimensions": named,
    }


DESIGNS = [(key, design) for key, designs in TABLE["poses"].items() for design in designs]
EACH = pytest.mark.parametrize(("key", "design"), DESIGNS, ids=[key for key, _ in DESIGNS])


@EACH
def test_reference_poses_reproduce(key, design):
    file = machine(key, design["dimensions"], design.get("L"))
    for case in design["poses"]:
        found = studio.analyse(file, pose=case["pose"])
        back = studio.analyse(
            file | {"home": found["pose"]} if key == "ppr" else file, joints=case["q"]
        )
        found |= {
            "pose": list(back["pose"].values()),
            "q": found["joints"],
            "J": np.array(found["jacobian"]),
            "eta": found["conditioning"],
            "rails": found["legs"].get("rail_length"),
            "passive": found["legs"].get("passive_travel"),
            "parasitic_x_y_gamma": list((found["parasitic"] or {}).values()),
            "other_forward_solution": [v for other in back["other_poses"] for v in other.values()],
        }
        for name, value in case.items():
            assert found[name] == pytest.approx(
                np.array(value), abs=1e-7 if "pose" in name or "other" in name else 1e-8
            )


def poses_near_home(key, design, seed):
    kinematics = Machine(machine(key, design["dimensions"])).kinematics
    home = np.array(design["poses"][0]["pose"], float)
    spread = np.where(kinematics.angular(), 12, 0.08)
    return (
        kinematics,
        home,
        home + spread * np.random.default_rng(seed).uniform(-1, 1, (5, len(home))),
    )


@pytest.mark.slow
@EACH
@given(st.integers(0, 10**6))
def test_forward_undoes_inverse(key, design, seed):
    kinematics, home, poses = poses_near_home(key, design, seed)
    assert kinematics.forward(kinematics.inverse(poses).joints, home)[:, 0] == pytest.approx(
        poses, abs=1e-8
    )


@EACH
@given(st.integers(0, 10**6))
def test_jacobians_match_finite_differences(key, design, seed):
    kinematics, _, poses = poses_near_home(key, design, seed)
    step = 1e-5 * np.random.default_rng(seed + 1).normal(size=poses.shape)
    joint_rates = kinematics.inverse(poses + step).joints - kinematics.inverse(poses - step).joints
    task_rates = 2 * np.where(kinematics.angular(), np.radians(step), step)
    if poses.shape[1] == 6:
        after, before = (
            Rotation.from_euler("XYZ", (poses + s)[:, 3:], degrees=True) for s in (step, -step)
        )
        task_rates[:, 3:] = (after * before.inv()).as_rotvec()
    joint_rates = np.where(kinematics.turning(), np.radians(joint_rates), joint_rates)
    jacobian = indices.jacobian(kinematics, kinematics.inverse(poses))
    assert (jacobian @ joint_rates[..., None])[..., 0] == pytest.approx(task_rates, abs=1e-11)


@pytest.mark.parametrize("name", MANIPULATORS)
def test_any_pose_gives_finite_values(name):
    kinematics = Machine(name).kinematics
    poses = np.random.default_rng(1).uniform(-1, 1, (2000, len(kinematics.coordinates)))
    posture = kinematics.inverse(
        np.vstack([poses * np.where(kinematics.angular(), 180, 4), 0 * poses[0]])
    )
    assert np.isfinite([posture.joints.sum(), posture.assembly.sum()]).all()
    assert np.isfinite(indices.conditioning(posture.matrix())).all()


@pytest.mark.parametrize("name", ["hybrid", "stewart"])
@pytest.mark.parametrize("plane", ["xy", "xz"])
def test_the_papers_slices_reproduce(name, plane):
    expected = TABLE["slices"]["results"][name][plane]
    ranges = {"x": (-2, 2), plane[1]: (-2, 2) if plane == "xy" else (0, 4)}
    for length, figures in expected["isotropy"].items():
        found = studio.workspace(
            name, axes=plane, ranges=ranges, characteristic_length=float(length[2:])
        )
        assert found["designs"][0]["area"] == pytest.approx(expected["area"], rel=0.005)
        assert found["designs"][0]["indices"]["isotropy"] == pytest.approx(figures, abs=1e-3)


def test_exact_results():
    exact = TABLE["exact"]
    assert studio.analyse("3-psp")["isotropy"] == pytest.approx(
        exact["psp_home_isotropy_R1_theta90_L1"]
    )
    assert studio.analyse("hybrid")["isotropy"] == pytest.approx(exact["hybrid_paper_isotropy_L1"])
    best = exact["stewart_best_home"]
    stewart = machine(
        "stewart", {name: best[name] for name in ("R", "r", "mu_b", "mu_t")}, best["L"]
    )
    found = studio.analyse(stewart, pose=[0, 0, best["z"], 0, 0, 0])
    assert (found["isotropy"], found["conditioning"]) == pytest.approx(
        (best["isotropy"], best["eta"])
    )
    assert studio.analyse(stewart, pose=[0, 0, best["z"], 0, 0, 90])["singular"]
    # A 3-PSP assembles in every direction of tilt up to this angle, and no further.
    for excess, assembles in (-0.01, True), (0.01, False):
        tilt, around = (
            np.radians(exact["psp_tilt_limit_deg_theta90"] + excess),
            np.linspace(0, 2 * np.pi, 721),
        )
        normals = np.column_stack(
            [
                np.sin(tilt) * np.cos(around),
                np.sin(tilt) * np.sin(around),
                np.cos(tilt) + 0 * around,
            ]
        )
        assert (
            Machine("3-psp").kinematics.tilt(normals, np.full(721, 2.0)).assembly.min() > 0
        ) == assembles


def test_the_conditioning_index_gives_gosselin_and_angeles_best_two_link_arm():
    elbow, ratios = np.linspace(0, np.pi, 2001)[1:-1], np.linspace(0.6, 0.8, 201)

    def mean(ratio):
        x, y = ratio * np.cos(elbow), ratio * np.sin(elbow)
        return np.average(
            indices.conditioning(np.array([[-y, -y], [1 + x, x]]).transpose(2, 0, 1)), weights=y
        )

    means, exact = list(map(mean, ratios)), TABLE["exact"]["planar_2r"]
    assert (ratios[np.argmax(means)], max(means)) == pytest.approx(
        (exact["best_link_ratio"], exact["gci_eta"]), abs=5e-4
    )


def test_a_volume_matches_its_closed_form():
    # The slides allow a hexagon about 2 across its flats, which the lift extrudes by 1.
    margin = 0.7 - (1 - 0.3 * np.cos(np.radians(45)))
    low, high = 1 - abs(margin), 1 + abs(margin)
    area = np.sqrt(3) * (3 * high**2 - (2 * high - low) ** 2)
    found = studio.workspace("hybrid")["designs"][0]
    assert (found["area"], found["volume"]) == pytest.approx((area, area), rel=0.02)


def test_indices_do_not_depend_on_the_unit_of_length():
    small, large = (
        example("stewart", characteristic_length=None),
        example("stewart", characteristic_length=None),
    )
    large["dimensions"] |= {"base_radius": 1000, "platform_radius": 250}
    large |= {"constraints": {"leg_length": [1000, 2000]}, "home": {"z": 1100}}
    one, other = (studio.workspace(file, cells=30)["designs"][0] for file in (small, large))
    assert other["indices"]["isotropy"] == pytest.approx(one["indices"]["isotropy"])
    assert other["volume"] == pytest.approx(1e9 * one["volume"])


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        (
            "stewart",
            {"pose": [1, 0, 1.4, 0, 0, 0]},
            r"leg [36] needs its leg_length at 2\.\d+, outside 1 to 2",
        ),
        ("hybrid", {"pose": [0, 0, 1.9, 0, -10, 0]}, "leg 4 needs its leg_length"),
        ("delta", {"pose": [0, 0, -1.5]}, "leg 1 can't be assembled"),
        ("3-psp", {"joints": [1, 5, 9]}, "can't be assembled at those joint values"),
        ("five-bar", {"pose": [1]}, "needs 2 finite numbers. Give x, y"),
        ("delta", {"at": 3}, "is a manipulator"),
    ],
)
def test_what_cannot_be_reached_is_named(name, options, message):
    with pytest.raises(studio.InputError, match=message):
        studio.analyse(name, **options)


def test_tangential_slides_give_the_areas_of_that_reading_of_the_paper():
    file = example("hybrid")
    file["dimensions"]["slide_angle"] = 90
    ranges = {"xy": {"x": (-2, 2), "y": (-2, 2)}, "xz": {"x": (-2, 2), "z": (0, 4)}}
    areas = [
        studio.workspace(file, axes=axes, ranges=r)["designs"][0]["area"]
        for axes, r in ranges.items()
    ]
    assert areas == pytest.approx([1.38, 1.54], abs=0.02)


@pytest.mark.parametrize(
    ("name", "angles"),
    [
        ("3-psp", {"leg_angle_2": 75, "leg_angle_3": 98}),
        ("3-ppr", {"slide_angle": 20, "passive_angle": 70}),
    ],
)
def test_legs_and_slides_at_other_angles_close_and_have_the_right_jacobian(name, angles):
    file = example(name, constraints={})
    file["dimensions"] |= angles
    machine = Machine(file)
    pose = machine.home + np.where(machine.kinematics.angular(), [12, -7, 5], 0.1)
    found = studio.analyse(file, pose=pose)

    def forward(joints):
        back = studio.analyse(file, joints=joints)
        values = np.array(list(back["pose"].values()))
        return np.where(machine.kinematics.angular(), np.radians(values), values), back["parasitic"]

    assert list(studio.analyse(file, joints=found["joints"])["pose"].values()) == pytest.approx(
        pose
    )
    for k, step in enumerate(1e-5 * np.eye(3)):
        (after, ahead), (before, behind) = (forward(found["joints"] + s) for s in (step, -step))
        assert np.array(found["jacobian"])[:, k] == pytest.approx((after - before) / 2e-5, abs=1e-7)
        if ahead:
            shifts = [(ahead[axis] - behind[axis]) / 2e-5 for axis in "xy"]
            assert np.array(found["twist_jacobian"])[:2, k] == pytest.approx(shifts, abs=1e-7)
    if name == "3-ppr":
        tips = machine.kinematics.skeleton(pose[None])["platform"][0] @ [1, 1j, 0]
        turns = np.radians(np.array([210, 330, 90]) + pose[2] - 45)
        assert tips == pytest.approx(complex(*pose[:2]) + 0.3 * np.exp(1j * turns))


def test_signed_parasitic_maps_follow_their_closed_form():
    design = studio.workspace("3-psp", cells=20, maps=["parasitic", "joints"])["designs"][0]
    alpha, beta = np.radians(np.meshgrid(*design["grid"], indexing="ij"))
    reach, maps = design["maps"]["reach"], design["maps"]
    gamma = np.degrees(np.arctan(-np.sin(alpha) * np.sin(beta) / (np.cos(alpha) + np.cos(beta))))
    assert maps["parasitic_gamma"][reach] == pytest.approx(gamma[reach], abs=1e-9)
    assert np.nanmin(maps["parasitic_x"]) < 0 < np.nanmax(maps["parasitic_y"])
    assert np.nanmin(maps["joint3"]) >= 1 and design["units"]["parasitic_gamma"] == "°"
