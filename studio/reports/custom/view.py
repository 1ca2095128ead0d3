"""The view of a design that is only numbers."""

from studio.core.results import Solution
from studio.reports.view import View
from studio.reports.wording import TextTable
from studio.studies.designs import Found


class NumbersView(View):
    def __init__(self, design: Found, solution: Solution) -> None:
        self.run = design.stored["run"]
        self.variables = solution["variables"]

    def tables(self) -> list[TextTable]:
        return [TextTable("Variables", ("", "value"), list(self.variables.items()))]

    def refusal(self) -> str:
        return f"has no mechanism there. `studio show {self.run} --json` gives its variables."


def found_view(design: Found, solution: Solution) -> View:
    """`solution` is the design's own, or another of the same run."""
    return NumbersView(design, solution)
