"""An empty DXF drawing, in millimetres."""

import ezdxf
import pytest


@pytest.fixture
def document():
    return ezdxf.new(units=4)
