from contextlib import suppress
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import studio
from studio.files.table import Role, Source, read_table, unwrap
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
        ("a (deg),b (mm)\n0,0\n1,1", 'output = "slider"'),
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
    assert problem.limits.full_turn == closed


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
