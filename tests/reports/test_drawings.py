"""A drawing goes the same way to a report, tolerances and parts as a run's design does."""

import json
from pathlib import Path

import ezdxf
import numpy as np
import pytest

import studio
from studio.cli.printing import print_json
from studio.reports.views import view_of
from studio.studies.opening import open_design
from tests.support import example, lengths


def test_a_drawing_has_the_parts_and_the_tolerances_of_the_run_that_it_came_from():
    studio.run("double-dwell", trials=32)
    studio.export(1, "drawn.toml", size=100)
    studio.export(1, "found.svg", size=100)
    studio.export("drawn.toml", "drawn.svg")
    drawn, found = (Path(name).read_text().splitlines() for name in ("drawn.svg", "found.svg"))
    assert drawn[:-4] == found[:-4]  # then come its title and its checksum
    found, drawn = (
        studio.tolerances(source, length=0.01, size=100)["band"] for source in (1, "drawn.toml")
    )
    expected = np.interp(found["input"], drawn["input"], drawn["worst_case"])
    assert found["worst_case"] == pytest.approx(expected, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["crank-rocker", "boom", "shaper", "jansen-leg", "scotch-yoke"])
def test_every_kind_of_drawing_is_reported_and_exported(cli, name):
    assert cli("report", name, "-o", "page.html").status == 0
    assert "Tolerances" in Path("page.html").read_text()
    study = cli("tolerances", name, "--length", 1e-4, "--json").json
    assert study["rms_error"] == 0 < study["worst_rms_error"] < 2 * max(study["band"]["worst_case"])
    assert cli("export", name, "-o", "parts.dxf", "--size", 50).status == 0
    assert not ezdxf.readfile("parts.dxf").audit().has_errors
    assert not Path("runs").exists()


def test_a_drawing_is_scaled_and_never_overwritten(cli):
    Path("own.toml").write_text(cli("examples", "crank-rocker").out)
    assert "left as it is" in cli("export", "own.toml", "-o", "own.toml", "--scale", 2).err
    assert "no trials" in cli("export", "own.toml", "-o", "a.dxf", "--trial", 2).err
    studio.export(example("crank-rocker"), "twice.toml", scale=2)
    twice = open_design("twice.toml", "", None, None, None)
    assert twice.longest == pytest.approx(2 * max(lengths(example("crank-rocker"))))


@pytest.mark.parametrize("name", ["box-transfer", "transfer-press", "five-bar-sizing"])
def test_plots_are_plain_data(name, capsys):
    studio.run(name, trials=2)
    print_json(view_of(open_design(1, "runs/studio.db", None, None, None)).plots())
    plots = json.loads(capsys.readouterr().out)
    assert plots and all(plot["x"]["label"] and plot["series"][0]["y"] for plot in plots.values())
