"""A manipulator at one pose, and what its drives must do, as tables."""

from collections.abc import Sequence

from studio.core.analyses import PoseAnalysis
from studio.core.results.sizing import DriveDemand
from studio.core.rounding import tidy
from studio.reports.wording import TextTable


def joints_table(pose: PoseAnalysis) -> TextTable:
    size = max(map(abs, [*pose["joints"], *pose["pose"].values()]))
    columns = {"value": tidy([pose["joints"]], size)[0]}
    columns |= {"effort": pose["joint_efforts"]} if "joint_efforts" in pose else {}
    columns |= {"speed": pose["joint_speeds"]} if "joint_speeds" in pose else {}
    rows = [[k, *values] for k, values in enumerate(zip(*columns.values(), strict=True), 1)]
    units = " (N or N m; lengths or radians a second)" if len(columns) > 1 else ""
    return TextTable(f"Driven joints{units}", ("joint", *columns), rows)


def pose_tables(pose: PoseAnalysis) -> list[TextTable]:
    size = max(map(abs, [*pose["joints"], *pose["pose"].values()]))
    indices = [("isotropy", pose["isotropy"]), ("conditioning", pose["conditioning"])]
    indices += [("position error", pose["position_error"])] if "position_error" in pose else []
    indices += [
        (f"parasitic {name}", round(v, 12)) for name, v in (pose["parasitic"] or {}).items()
    ]
    return [
        joints_table(pose),
        TextTable("Indices", ("", ""), indices),
        TextTable("Limits", ("limit", "margin"), tidy(pose["margins"].items(), size)),
    ]


def drives_table(drives: Sequence[DriveDemand]) -> TextTable:
    """The figures to choose a machine's motors by."""
    rows = [(d["figure"].replace("_", " "), d["value"], d["unit"]) for d in drives]
    return TextTable("Each drive must give, at worst", ("", "", ""), rows)
