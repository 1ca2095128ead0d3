import pytest

import studio
from studio.kinematics.spatial import MANIPULATORS
from tests.support import example, reference

TABLE = reference("mobility")


@pytest.mark.parametrize("case", TABLE["examples"] + TABLE["extra_examples"], ids=lambda c: c["id"])
def test_lees_examples_reproduce(case):
    counted = studio.mobility({"joints": case["inputs"]["joints"]})
    classes = {"/".join(contact["links"]): contact["class"] for contact in counted["contacts"]}
    found = {
        "mobility": counted["mobility"],
        "contact_classes": classes,
        "counts": counted["counts"],
    }
    assert found == case["recomputed"]
    assert case.get("published", {}).items() <= found.items()


def test_a_contact_class_can_be_overruled():
    counted = studio.mobility("planetary-fixed-ring")
    assert counted["mobility"] == 1
    assert [contact["inferred"] for contact in counted["contacts"]] == [False, False]


def test_the_rank_finds_special_geometry():
    special = example("double-parallelogram")
    counted = studio.mobility(special)
    assert (counted["mobility"], counted["geometric_mobility"]) == (0, 1)
    assert "count is wrong" in counted["notes"][0]
    special["points"]["C"] = [45, 0]
    assert studio.mobility(special)["geometric_mobility"] == 0


@pytest.mark.parametrize("name", ["jansen-leg", "shaper", "scotch-yoke", "ten-node", "boom"])
def test_drawings_count_as_they_move(name):
    counted = studio.mobility(name)
    assert (counted["mobility"], counted["geometric_mobility"], counted["notes"]) == (1, 1, [])


@pytest.mark.parametrize("name", MANIPULATORS)
def test_a_manipulator_has_a_freedom_for_each_coordinate(name):
    assert studio.mobility(name)["mobility"] == len(studio.analyse(name)["pose"])


def test_spatial_joints_are_counted(cli):
    assert "M = 6(8 - 1) - 5(6) - 3(3) = 3" in cli("mobility", "3-psp").out
    record = example("rssr")
    assert studio.mobility(record)["mobility"] == 2
    record["joints"][1]["type"] = "U"
    assert studio.mobility(record)["counts"] == {"L": 4, "F1": 2, "F2": 1, "F3": 1}
    assert studio.mobility(record)["mobility"] == 1
    record["joints"][0]["type"] = "half"
    with pytest.raises(studio.InputError, match="makes it spatial"):
        studio.mobility(record)
