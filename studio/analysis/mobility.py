"""How many freedoms a mechanism has."""

from studio.core.analyses import (
    Mobility,
)
from studio.core.errors import InputError, located
from studio.files.document import Source, place_of, read_mechanism
from studio.files.manipulator import is_manipulator
from studio.files.mechanism import MechanismFile
from studio.kinematics import mobility as gruebler
from studio.kinematics.planar.checks import check_names, joints_of
from studio.kinematics.planar.closure import Closure
from studio.kinematics.planar.mechanism import Mechanism


def mobility(mechanism: Source) -> Mobility:
    """Gruebler's count and, for a drawing, the freedoms that its geometry really leaves."""
    record = read_mechanism(mechanism)
    with located(place_of(mechanism)):
        if is_manipulator(record):
            raise InputError(
                "is a manipulator, and only planar linkages are counted. Use `studio analyse`."
            )
        record = MechanismFile.read(record).record()
        joints, links = joints_of(record), record.get("links", {})
        if not joints:
            raise InputError("has no joints. List [[joints]], or [links] that share points.")
        for k, joint in enumerate(record.get("joints", ()), 1):
            if links and (unknown := set(joint["links"]) - links.keys()):
                raise InputError(
                    f"joints[{k}]: there is no link '{min(unknown)}'. Add it to [links]."
                )
        counted: Mobility = {
            **gruebler.count(links, joints),
            "geometric_mobility": None,
            "notes": [],
        }
        if record.get("points") and not record.get("joints"):
            check_names(record)
            drawing = Mechanism.from_record({**record, "input": {}})
            freedoms, _, strained = Closure(drawing, driven=False).freedoms()
            counted["geometric_mobility"] = freedoms
            if freedoms > max(counted["mobility"], 0):
                counted["notes"].append(
                    f"Unless it is just drawn in a singular pose, the count is wrong: "
                    f"the constraints on {', '.join(strained)} "
                    f"repeat one another, which leaves {freedoms} in the pose drawn. That comes of "
                    "special lengths, or of a part that is rigid already."
                )
    return counted
