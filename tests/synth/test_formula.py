import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from analysis.errors import SinewrightError
from synth.formula import FormulaError, evaluate

X = np.linspace(0.01, 6.2, 97)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("sin(x) + 0.3*saw(3*x)", np.sin(X) + 0.3 * signal.sawtooth(3 * X + np.pi)),
        ("  1/x^2", 1 / X**2),
        ("−x×2 + π", np.pi - 2 * X),
        ("square(x) * (x < 2)", signal.square(X) * (X < 2)),
        ("triangle(x)", signal.sawtooth(X + np.pi / 2, 0.5)),
        ("pulse(x, 0.1)", signal.square(X, 0.1)),
        ("3", np.full(97, 3)),
    ],
)
def test_values(text, wanted):
    assert evaluate(text, "x", X) == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("x + sine(x)", 4, "did you mean sin"),
        (" x^2 + π*y", 9, "the variable is x"),
        ("2*sin(x", 5, "never closed"),
        ("min(x)", 0, "takes 2 values"),
        ("x + sin", 4, "needs brackets"),
        ("x.real", 0, "only numbers"),
        ("__import__('os')", 0, "unknown name"),
        ("1 + [x for x in x]", 4, "only numbers"),
        ("x+" * 100_000 + "x", 400, "more than 400"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_mistake_is_pointed_at(text, column, words):
    with pytest.raises(FormulaError, match=words) as caught:
        evaluate(text, "x", X)
    assert caught.value.column == column


@pytest.mark.parametrize(
    "text", ["9**9**9**9", "1/(x-x)", "sqrt(-x)", "9" * 399, "-" * 399 + "1e99", "(" * 400]
)
def test_the_enormous_and_the_undefined_are_refused(text):
    with pytest.raises(SinewrightError):
        evaluate(text, "x", X)


@given(
    st.one_of(
        st.text(),
        st.lists(st.sampled_from([*"x19.,+-*/^%()< e\0\ud800π", "sin(", "max("])).map("".join),
    )
)
def test_any_text_gives_numbers_or_our_error(text):
    try:
        assert np.isfinite(evaluate(text, "x", X)).all()
    except SinewrightError:
        return
