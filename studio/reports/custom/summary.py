"""A design's numbers, for the terminal."""

from studio.core.results import Solution
from studio.reports.wording import Summary, TextTable

# The starts of the names of limits whose margin is a huge stand-in when nothing is near.
OPEN_ENDED: tuple[str, ...] = ()


def summary(design: Solution) -> Summary:
    """Nothing is rounded to zero, since a user's own numbers may be of any size."""
    return [
        TextTable("Variables", ("", ""), list(design["variables"].items())),
        TextTable("Metrics", ("", ""), list(design["metrics"].items())),
    ]
