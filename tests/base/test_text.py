"""Numbers as they stand in a sentence."""

from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from dominance.base.text import figure, percent


@given(st.integers(0, 10**9), st.integers(-20, 20), st.integers(1, 6))
def test_a_bound_is_still_one_when_it_is_written(whole, exponent, digits):
    value = whole * Fraction(10) ** exponent
    lower, upper = (
        Fraction(figure(float(value), digits, bound).replace(",", ""))
        for bound in ("lower", "upper")
    )
    assert lower <= value <= upper
    assert upper - lower <= value * Fraction(10) ** (1 - digits)


def test_a_share_just_short_of_the_whole():
    written = [percent(0.9997, bound) for bound in ("lower", None, "upper")]
    assert written == ["99.9%", "over 99.9%", "100%"]
