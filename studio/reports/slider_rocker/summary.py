"""A slider-rocker, for the terminal."""

from studio.core.results import Solution
from studio.core.rounding import tidy
from studio.reports.wording import Summary, TextTable


def summary(design: Solution) -> Summary:
    parts: Summary = [TextTable("Variables", ("", ""), tidy(design["variables"].items()))]
    if cycle := design.get("cycle"):
        header = [key.replace("_", " ") for key in cycle[0]]
        parts.append(TextTable("Cycle", header, tidy(phase.values() for phase in cycle)))
    return [*parts, TextTable("Metrics", ("", ""), tidy(design["metrics"].items()))]
