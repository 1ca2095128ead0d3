"""A program written against a release keeps working. Never edit a release's file: add another."""

from pathlib import Path

import pytest

from tests.promises.surface import surface


@pytest.mark.slow
def test_all_that_a_release_offered_is_still_there():
    offered = set(surface())
    for release in Path(__file__).parent.glob("*.txt"):
        assert [line for line in release.read_text().splitlines() if line not in offered] == []
