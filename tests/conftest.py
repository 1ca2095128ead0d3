import json
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import settings

import studio
from studio.cli import main

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")


def pytest_addoption(parser):
    parser.addoption("--shift-seeds", type=int, default=0, help="to find tests that lean on luck")


@pytest.fixture(autouse=True)
def _shifted_seeds(request, monkeypatch):
    """Not where a process of its own must give the same trials."""
    shift, generator = request.config.getoption("shift_seeds"), np.random.default_rng

    def shifted(seed=None):
        return generator(np.add(seed, shift) if isinstance(seed, int | list) else seed)

    if shift and request.path.name != "test_survival.py":
        monkeypatch.setattr(np.random, "default_rng", shifted)


def pytest_configure(config):
    if not hasattr(config, "workerinput"):  # compile once, and not in every worker
        studio.load_problem("log-scale").warm_up()


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    """Each test has its own files and its own default database."""
    monkeypatch.chdir(tmp_path)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    def call(*arguments):
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return call
