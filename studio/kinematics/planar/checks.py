from studio.arrays import Record
from studio.kinematics.planar.mechanism import Mechanism
from studio.kinematics.planar.plan import Plan, decompose


def checked_plan(record: Record) -> tuple[Mechanism, Plan]:
    mechanism = Mechanism.from_record(record)
    return mechanism, decompose(mechanism)
