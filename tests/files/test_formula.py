from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from studio import InputError
from studio.files.formula import compute

X = np.array([0.0, 30.0])


@pytest.mark.parametrize(
    ("formula", "values"),
    [
        ("5", [5, 5]),
        ("-x^2 + 2^3^2", [512, -388]),
        (" SIND(X) − cos(π)", [1, 1.5]),
        ("x² × 2 ÷ 4", [0, 450]),
        ("y = 2x + 1e1 + 2sind(x)", [10, 71]),
        ("(x - 1)(x + 1) / (2π)", [-1 / (2 * np.pi), 899 / (2 * np.pi)]),
        ("=DEGREES(ASIN(SIN(RADIANS(x)))) + POWER(2; 3) + PI()", [8 + np.pi, 38 + np.pi]),
        ("np.arctan2(x, 30) * 4 / math.pi", [0, 1]),
        ("x.^2 ./ 3", [0, 300]),
        ("atand(1 / cotd(x)) + acosd(0) + asind(1) + atan2d(1, 0)", [270, 300]),
        ("secd(2x) + cscd(x + 60) * 0 + sec(0)", [2, 3]),
        ("if(x > 0, log(x, 30), -1) + (10 < x <= 30)", [-1, 2]),
        ("min(x, 20, 25) + max(x, 5) + mod(x, 7) + round(2.5) + hypot(3, 4)", [13, 60]),
        ("ln(e) + lg(100) + √(x + 6 - 6 * (x < 1)) + cosh(0)", [4, 10]),
    ],
)
def test_formulas_as_people_type_them(formula, values):
    assert compute(formula, X) == pytest.approx(values)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("__import__('os').getcwd()", "not arithmetic"),
        ("x.real", "not arithmetic"),
        ("sine(x)", "Choose from sin, cos"),
        ("1/2x", "two ways"),
        ("e^2x", "two ways"),
        ("=ATAN2(x, 1)", "y first"),
        ("=LOG(x + 1)", "log10 or ln"),
        ("atan2(x)", r"atan2\(y, x\)"),
        ("2 * theta", "The input is x"),
        ("cot(x)", "at x = 0"),
        ("1,5 * x", "decimal point"),
        ("9**9**9", "infinite or undefined"),
        ("1 / 9**9**9", "infinite or undefined"),
        ("log(x)", "at x = 0"),
        ("nan", "not known"),
        ("1e999", "infinite"),
        ("-" * 500 + "x", "200 deep"),
        ("(" * 900 + "x" + ")" * 900, "not a formula"),
        ("x+" * 2000 + "x", "longer than"),
    ],
    ids=lambda value: value[:20],
)
def test_other_text_is_refused(formula, message):
    with pytest.raises(InputError, match=message):
        compute(formula, X)


@settings(max_examples=600)
@given(
    st.one_of(
        st.text(),
        st.lists(st.sampled_from([*"x0129.e+-*/^(), j_", "sin(", "log(", "pi", "**"])).map("".join),
    )
)
def test_any_text_gives_numbers_or_a_message(formula):
    with suppress(InputError):
        assert np.isfinite(compute(formula, X)).sum() == 2
