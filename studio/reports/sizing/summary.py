"""A sized manipulator, for the terminal."""

from studio.core.results import Solution
from studio.core.rounding import tidy
from studio.reports.sizing.pose_tables import drives_table
from studio.reports.wording import Summary, TextTable


def summary(design: Solution) -> Summary:
    return [
        TextTable("Variables", ("", ""), tidy(design["variables"].items())),
        TextTable("Metrics", ("", ""), tidy(design["metrics"].items())),
        drives_table(design.get("drives", [])),
    ]
