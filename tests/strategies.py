"""Generated instances, and the papers' worked examples."""

import json
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st

import dominance as dm

import oracles

DATA = Path(__file__).parent / "data"
WORKED = json.loads((DATA / "examples.json").read_text())

AWKWARD_NAMES = [
    "a:b",
    'say "hi"',
    "it's",
    "back\\slash\\",
    "\\N \\n",
    "<b>bold</b>",
    "</script>",
    "&amp;",
    "$x^2$",
    "$\\oops{$",
    "[red]",
    "node",
    "graph",
    "a -> b; {c}",
    "焊接",
    "=1+1",
    "a|b *c*",
]

# Each is a pool of durations and one of weights. Small pools make ties, twins and nesting common.
PLAIN = [
    (range(7), [1]),
    (range(13), [1, 2, 3]),
    ([0, 0.1, 0.2, 0.3, 0.6, 0.7, 1.1, 2.1, 3.3], [0.7, 1, 1.1, 3]),
    (range(60), range(1, 10)),
]
DELICATE = [
    ([0, 0.1, 0.3, 0.1 + 0.2, 1 / 3, 2 / 3, 1, 1 - 2**-53], [1, 3, 0.1 * 3]),
    ([Fraction(1, 3), Fraction(2, 3), 1 / 3, 1, Decimal("1.00000000000000000001")], [1, 2, 3]),
    ([10**18, 10**18 + 1, 10**18 + 2, 2 * 10**18, 1e-20], [1, 2, 1e-20]),
]


@st.composite
def tables(draw, most=6, least=1, pools=PLAIN + DELICATE):
    """Rows of (lower, upper, weight)."""
    durations, weights = (st.sampled_from(list(pool)) for pool in draw(st.sampled_from(pools)))
    rows = []
    for _ in range(draw(st.integers(least, most))):
        first = draw(durations)
        second = first if draw(st.integers(0, 4)) == 4 else draw(durations)
        rows.append((*sorted([first, second], key=lambda x: Fraction(str(x))), draw(weights)))
    return rows


@st.composite
def ordered_tables(draw, **options):
    """Rows, and an order of their names: half of the time one that can be optimal."""
    rows = draw(tables(**options))
    table = oracles.table(rows)
    if draw(st.booleans()):
        return rows, oracles.names(draw(st.permutations(table)))
    points = {job: job.low + (job.high - job.low) * draw(st.integers(0, 3)) / 3 for job in table}
    return rows, oracles.names(sorted(table, key=points.get))


def examples(quick):
    """Scale a test's own number of examples with the Hypothesis profile."""
    return quick * settings.default.max_examples // 120


def instance(rows, **more):
    return dm.Instance(*zip(*rows, strict=True), **more)


def close(expected, rel=1e-9, abs=0):
    """Match floats against an exact value."""
    return pytest.approx(float(Fraction(expected)), rel=rel, abs=abs)


def reference(size, delta, seed=1):
    """The instances on which the reference counts were taken."""
    return dm.generate(size, delta, seed=seed)
