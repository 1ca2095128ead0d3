"""The worst demands on a machine's drives, in the units of a motor's data sheet."""

import numpy as np

from studio.core.arrays import Floats
from studio.core.results.sizing import DriveDemand
from studio.kinematics.gravity import GRAVITY
from studio.kinematics.planar.model.loads import METRES
from studio.kinematics.spatial.base import Manipulator


def drives(
    kind: type[Manipulator], unit: str | None, efforts: Floats | None, speeds: Floats | None
) -> list[DriveDemand]:
    """From the worst of each joint. The power is a bound, as the two may peak at different poses."""
    rows: list[tuple[str, float, str]] = []
    for turns in np.unique(turning := kind.turning()).tolist():
        effort, speed = (
            0.0 if v is None else float(v[turning == turns].max()) for v in (efforts, speeds)
        )
        if turns:
            rows += [("torque", effort, "N m"), ("torque", 100 * effort / GRAVITY, "kg cm")]
            rows += [
                ("speed", speed * 30 / np.pi, "rpm"),
                ("time for 60°", speed and np.pi / 3 / speed, "s"),
            ]
        else:
            rows += [("force", effort, "N"), ("speed", speed, f"{unit or 'lengths'}/s")]
        rows.append(
            ("power, at most", effort * speed * (1 if turns else METRES.get(unit or "", 0)), "W")
        )
    return [
        {"figure": figure, "value": value, "unit": unit} for figure, value, unit in rows if value
    ]
