import pytest

from tests.web.driving import Hand, chromium, served


@pytest.fixture
def hand(tmp_path):
    with served(tmp_path) as server, chromium() as browser:
        yield (hand := Hand(browser, server))
    assert not hand.faults
