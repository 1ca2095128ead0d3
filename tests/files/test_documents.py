from pathlib import Path

import pytest

import studio
from tests.support import ROOT

DWELL = (ROOT / "problems" / "double-dwell.toml").read_text()


@pytest.mark.parametrize(
    "content",
    [
        DWELL.replace("\n", "\r\n").encode("utf-8-sig"),
        DWELL.encode("utf-16"),
        f"# 60° für Weben\n{DWELL}".encode("cp1252"),
        DWELL.upper().encode(),
        DWELL.replace('"watt-2"', "“Watt II”")
        .replace("full_turn = true", "Full-Turn\u00a0= True")
        .encode(),
        DWELL.replace("0.05", ".05").replace(" - ", " − ").encode(),
    ],
    ids=range(6),
)
def test_problem_files_as_people_type_them(content):
    Path("p.toml").write_bytes(content)
    typed, plain = studio.load_problem("p.toml"), studio.load_problem("double-dwell")
    designs = plain.sample(3)
    assert (typed.evaluate(designs).objectives == plain.evaluate(designs).objectives).all()
    assert (typed.evaluate(designs).margins == plain.evaluate(designs).margins).all()


def test_a_mechanism_may_have_names_in_any_script():
    text = (ROOT / "problems" / "mechanisms" / "crank-rocker.toml").read_text()
    text = (
        text.replace("crank", "크랭크")
        .replace("[0, 0]", "[−0, 0]")
        .replace("ground", "Ground")
        .replace('"D"', '"d"')
    )
    Path("m.toml").write_text(text, encoding="utf-8")
    assert studio.analyse("m.toml", at=10)["links"]["크랭크"]["angle"] == pytest.approx(10)
    Path("m.toml").write_bytes(text.replace("−", "-").encode("cp949"))
    with pytest.raises(studio.InputError, match="UTF-8"):
        studio.analyse("m.toml")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[30, 165]", "[165, 25]", r"target\[2\].input: 165 to 25 runs backwards. Write the lower"),
        (
            "max_length_ratio",
            "max_lenght_ratio",
            "constraints: unknown key .* Did you mean 'max_length_ratio'",
        ),
        ("watt-2", "wat-2", "linkage: .* Did you mean 'watt-2'"),
        ('"rms"', '"rmse"', "objective.* Did you mean 'rms'"),
        ('"rms"', '"transmission-angle"', "objective: .* Add max_error"),
        ("= 0.05", "= 0,05", r"line 15: .* decimals with a point"),
        ("= 0.05", "= nan", r"target\[2\].weight: nan"),
        ("= 60\n", "= 1000000000\n", r"target\[1\].points: .* 20000"),
        ("angle = 30", "angle = true", "constraints.min_transmission_angle: true is not a number"),
        ('"60"', '"60 +"', r"target\[3\].output: '60 \+' is not a formula"),
        ('task = "function"', "", "task: is missing"),
        (
            "full_turn = true",
            "full_turn = true\nFULL_TURN = false",
            "constraints: 'FULL_TURN' is given twice",
        ),
        ("[0, 30]", "[" * 5000, "is nested too deeply"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_told_with_its_file_and_place(old, new, message):
    Path("p.toml").write_text(DWELL.replace(old, new, 1))
    with pytest.raises(studio.InputError, match=f"^p.toml: {message}"):
        studio.load_problem("p.toml")
