from contextlib import suppress
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import studio
from studio.files.columns import Role
from studio.files.table import Source, read_table, unwrap
from tests.support import problem_of

ROLES = [Role("input", ("input",), is_angle=True), Role("output", ("output",), is_angle=True)]
PAIRS = [[0, 0], [90, -1.5], [180, 12.125]]


def read(content, **keys):
    if content is not None:
        Path("t").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(Source(file="t", **keys), Path(), ROLES)


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        ("0,0\n90,-1.5\n180,12.125", {}),
        ("\ufeffinput\toutput\r\n0\t0\r\n90\t−1.5\r\n180\t12.125\r\n", {}),
        ("Winkel [°];Hub [°]\r0;0\r90;-1,5\r180;12,125\r;".encode("cp1252"), {}),
        ("입력\t출력\n0\t0\n90\t-1.5\n180\t12.125".encode("utf-16"), {}),
        ("a,b\n0,0\n90,-1.5\n180,12.125".encode("utf-16-be"), {}),
        (
            "출력,입력\n0,0\n-1.5,90\n12.125,180".encode("cp949"),
            {"encoding": "cp949", "columns": ["입력", "출력"]},
        ),
        (
            "% a comment, with 2 numbers 3\n  0.0e+00   0.0D0\n  9.0e+01  -1.5e0\n\n  1.8e2  12.125  # last",
            {},
        ),
        (
            "Rig 4,,,\n,,,\n Crank ,, Rocker ,\ndeg,,deg,\n0,,0,\n90,,-1.5,\n,,,\n180,,12.125,\nend of data",
            {},
        ),
        ('"0","0"\n"90","-1,5"\n"180","12,125"', {}),
        ("0 0\n90 -1,5\n180 12,125", {}),
        ("０,０\n９０,－１．５\n180,12.125", {}),
        ("Date;12.03.2024\n\nturn [°];flap\n0;0\n90;-1,5\n180;12,125", {"columns": ["turn", 2]}),
        ("0, 0\n90, -1.5\n180, 12.125", {}),
        (f"# turn (rad) swing (deg)\n0 0\n{np.pi / 2} -1.5\n{np.pi} 12.125", {}),
        ("a;b\nrev;\n0;0\n0.25;-1.5\n0.5;12.125", {}),
        ("output,n,input\n0,1,0\n-1.5,2,90\n12.125,3,180", {}),
        ("p,1,0,0\nq,2,90,-1.5\nr,3,180,12.125", {"columns": [3, "D"]}),
        ("Speed,120\nname,a,b\nP1,0,0\nP2,90,-1.5\nP3,180,12.125", {}),
        ("0,0\n90,-1.5\n180,12.125\nsum,10.625", {"range": "A1:B3"}),
    ],
)
def test_tables_as_people_save_them(content, keys):
    taken = read(content, **keys)
    assert taken.values == pytest.approx(np.array(PAIRS))
    assert "3 rows" in taken.note


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b\n0,0\n90,\n180,2", "line 3, column B: the cell is empty"),
        ("0,O\n90,1\n180,2", "line 1, column B: 'O' is not"),
        ("0,0\n90,1\n180,nan", "line 3, column B: 'nan'"),
        ("0,0\n90,1e999", "line 2, column B: inf"),
        ("0,0\n1,1\n\na,b\n5,5", "line 4, column A"),
        ("0;1,234\n90;2,500", "line 1: the comma in 1,234.*decimal"),
        ("0;1.5\n90;2,5", "line 2: the comma"),
        ("0,0,0\n90,1,5\n180,2,5", "3 columns of numbers, in A1:C3"),
        ("All in radians\n0,0\n1,1", "line 1: radians"),
        ("a (deg),b (mm)\n0,0\n1,1", "is a length"),
        ("Time (ms),Flap (deg)\n0,0\n1,1", "column A .* is a time"),
        ("", "no rows of two numbers"),
        (b"\xd0\xcf\x11\xe0", "Save it as .xlsx"),
        (b"PK\x03\x04 broken", "not a readable workbook"),
        ("1,1\n" * 20_001, "20,000 at most"),
        ("1," * 3_000_000, "larger than the limit"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_doubtful_is_refused_with_its_place(content, message):
    with pytest.raises(studio.InputError, match=f"^t: .*{message}"):
        read(content)


def test_a_workbook_with_two_tables_and_two_sheets_says_how_to_choose():
    book = openpyxl.Workbook()
    book.active.append([1, 2])
    sheet = book.create_sheet("Cam")
    for row in [[], *([None, *pair, None, 7, 8] for pair in PAIRS)]:
        sheet.append(row)
    book.save("t")
    with pytest.raises(studio.InputError, match="sheets Sheet, Cam"):
        read(None)
    with pytest.raises(studio.InputError, match=r'B2:C4 and E2:F4.*range = "B2:C4"'):
        read(None, sheet="cam")
    assert read(None, sheet="cam", range="$b$2:c4").values.tolist() == PAIRS


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ([300, 350, 0, 40], [300, 350, 360, 400]),
        ([10, 0, 350], [10, 0, -10]),
        ([0, 200, 100], [0, 200, 100]),
        ([0, 120, 240, 0], [0, 120, 240, 360]),
    ],
)
def test_angles_that_wrap_run_on(given, meant):
    assert unwrap(np.array(given, float)).tolist() == meant


@pytest.mark.parametrize(("last", "closed"), [(11, True), (12, True), (8, False)])
def test_a_closed_curve_needs_a_full_turn_with_or_without_its_first_point_again(last, closed):
    turn = np.exp(2j * np.pi * np.arange(last + 1) / 12)
    np.savetxt("curve.txt", np.column_stack([2 * turn.real, turn.imag]))
    problem = problem_of({"task": "path", "target": {"file": "curve.txt"}}, Path())
    assert problem.keys.constraints.full_turn == closed


def test_a_run_keeps_its_table(cli):
    Path("cam.csv").write_text("input,output\n0,0\n20,12\n40,21\n60,27")
    Path("p.toml").write_text('task = "function"\n[[target]]\nfile = "cam.csv"')
    assert "took 4 rows" in cli("run", "p.toml", "--trials", 16).out
    for name in "cam.csv", "p.toml":
        Path(name).unlink()
    assert studio.rerun(1)["best"] == studio.show(1)["best"]


PIECES = st.sampled_from(
    [*"0123456789,,;;..\t\n\n\n  \"#%-e'", "rad", "input", "(deg)", "\r", "°", "\x00", "٣"]
)


@settings(max_examples=600, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.one_of(st.binary(), st.lists(PIECES, max_size=60).map("".join)))
def test_any_file_gives_numbers_or_a_message(content):
    with suppress(studio.InputError):
        values = read(content).values
        assert values.shape[1] == 2 and np.isfinite(values).all()


def taken(content, task="function", **keys):
    Path("t.csv").write_text(content, encoding="utf-8")
    target = problem_of({"task": task, "target": {"file": "t.csv", **keys}}).target
    return (target.wanted if target.floating else np.vstack([target.inputs, target.wanted])).T


@pytest.mark.parametrize(
    "top",
    [
        "Flap cam table, rev B",
        "# hand crank",
        "// Output of rig 2, as input by Kim",
        "Flap angles from rig 2, crank turned by hand",
        "crank (rev B),flap [rev. 3]",
        "cam rev A,flap radius 5",
        "# crank,flap",
        "#,flap (deg)\n# a remark\ncam,flap",
    ],
)
def test_a_stray_word_is_no_heading_and_no_unit(top):
    assert taken(f"{top}\n0,0\n90,-1.5\n180,12.125").tolist() == PAIRS


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        ("0 deg,0°\n90 deg,-1.5°\n180 deg,12.125°", {}),
        ("0 rev;0\n0,25 rev;-1,5\n0,5 rev;12,125", {}),
        ("Gait cycle (%)\tknee\n0\t0\n25\t-1.5\n50\t12.125", {}),
        ("% gait cycle\tknee\n0\t0\n25\t-1.5\n50\t12.125", {}),
        ("0 %,0\n25 %,-1.5\n50 %,12.125", {}),
        ("# flap (deg), crank (deg)\n0,0\n-1.5,90\n12.125,180", {}),
        ("t (s),flap\n0,1\n1,-0.5\n2,13.125", {"scale": {"input": 90}, "offset": {"output": -1}}),
        ("a (rev),b\n0,0\n0.25,-1.5\n0.5,12.125\n9,9", {"range": "A2:B4"}),
    ],
)
def test_units_and_scales(content, keys):
    assert taken(content, **keys) == pytest.approx(np.array(PAIRS))


@pytest.mark.parametrize(
    ("task", "content", "second"),
    [
        ("path", "y,z\n0,0\n3,4", [3, 4]),
        ("path", "Py,Px\n0,0\n4,3", [3, 4]),
        ("path", "x,y,vx,vy\n0,0,1,1\n3,4,2,2", [3, 4]),
        ("path", "theta (rad),r\n0,1\n1.5707963268,2", [0, 2]),
        ("motion", "Ax,Ay,Bx,By\n0,0,5,0\n3,4,3,9", [3, 4, 90]),
        ("motion", "x,y,dx,dy\n0,0,1,0\n3,4,0,1", [3, 4, 90]),
        ("motion", "x,y,sin θ,cos θ\n0,0,0,1\n3,4,1,0", [3, 4, 90]),
        ("motion", "x,y,z,rz\n0,0,0,0\n3,4,0,90", [3, 4, 90]),
    ],
)
def test_ways_to_write_a_point_or_a_pose(task, content, second):
    assert taken(content, task)[1] == pytest.approx(second, abs=1e-9)


@pytest.mark.parametrize(
    ("task", "content", "message"),
    [
        ("function", "0,0\n1,1\n2 rad,2 rad", "line 3, column A: is in rad"),
        ("function", "0,0\n1,1\n~2,2?", "line 3, column A"),
        ("function", "0,0\n1,1\n#N/A,#N/A", "line 3, column A"),
        ("function", "crank,flap rev\n0,0\n10,41", r"41 turns.*\(deg\)"),
        ("function", "crank,speed (deg/s)\n0,0\n10,41", "another quantity"),
        ("function", "0,0\n200,5\n400,9\n600,1\n700,8\n720,0\n560,0\n360,0", "repeats every 360°"),
        ("path", "x,angle\n0,0\n1,1", "is no coordinate"),
        ("path", "n,a,b\n1,5,0\n2,7,1\n3,1,1", r'columns = \["B", "C"\]'),
        ("motion", "0,0,5,0\n3,4,3,9", "If they are x1, y1, x2, y2, head them so"),
        ("motion", "x1,y1,x2,y2\n0,0,5,0\n3,4,3,19", "not on one body"),
    ],
)
def test_what_is_against_its_heading_is_refused(task, content, message):
    with pytest.raises(studio.InputError, match=message):
        taken(content, task)


def test_turns_that_differ_are_found_though_no_inputs_coincide():
    lift = {"input": [0, 715], "points": 30, "output": "max(0, 9 * sind(x / 2))"}
    with pytest.raises(studio.InputError, match="repeats every 360°"):
        problem_of({"task": "function", "target": lift})
    assert not problem_of({"task": "function", "target": lift | {"output": "sind(x)"}}).notes


def test_a_formula_in_some_rows_that_was_never_calculated_is_named():
    book = openpyxl.Workbook()
    for row in [0, 0], [1, 1], ["=A2+1", "=B2+1"]:
        book.active.append(row)
    book.save("t")
    with pytest.raises(studio.InputError, match="cell A3 is a formula"):
        read(None)
