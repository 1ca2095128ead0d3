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
    ],
)
def test_formulas_as_people_type_them(formula, values):
    assert compute(formula, X) == pytest.approx(values)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("__import__('os').getcwd()", "not arithmetic"),
        ("x.real", "not arithmetic"),
        ("sine(x)", "Did you mean 'sin'"),
        ("2x", r"Write \* for a product"),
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
