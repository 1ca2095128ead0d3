"""A manipulator at one pose, as tables."""

from studio.core.analyses import PoseAnalysis
from studio.core.rounding import tidy
from studio.reports.wording import Table


def pose_tables(pose: PoseAnalysis) -> list[Table]:
    size = max(map(abs, [*pose["joints"], *pose["pose"].values()]))
    joints = [[k, value] for k, value in enumerate(tidy([pose["joints"]], size)[0], 1)]
    indices = [("isotropy", pose["isotropy"]), ("conditioning", pose["conditioning"])]
    indices += [
        (f"parasitic {name}", round(v, 12)) for name, v in (pose["parasitic"] or {}).items()
    ]
    return [
        Table("Driven joints", ("joint", "value"), joints),
        Table("Indices", ("", ""), indices),
        Table("Limits", ("limit", "margin"), tidy(pose["margins"].items(), size)),
    ]
