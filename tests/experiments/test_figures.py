"""When a figure matches a paper's, and how a result reads."""

import itertools
import statistics

import pytest

import dominance as dm
from dominance.experiments.figures import Figure, figure_of
from dominance.experiments.outcome import Row


def test_the_largest_of_ten_is_that_of_every_way_to_draw_ten():
    samples = [7.0, 1.0]
    largest = [max(draws) for draws in itertools.product(samples, repeat=10)]
    found = figure_of(samples, "largest", None)
    assert found.value == pytest.approx(statistics.mean(largest))
    assert found.stderr == pytest.approx(statistics.pstdev(largest) * (10 / 2) ** 0.5)


@pytest.mark.parametrize(
    ("samples", "statistic", "matching", "differing"),
    [
        # Equal samples leave no margin but that of the printed digits.
        ([0.254] * 4, "mean", ["0.25", "0.3", "0.254"], ["0.26", "0.250", "0"]),
        ([0.246] * 4, "mean", ["0.25", "0.2"], ["0.24", "0.3"]),
        ([3] * 4, "mean", ["3", "2–4", "3–9"], ["4", "4–9", "1–2"]),
        ([0.96] * 4, "mean", ["≈1"], ["≈0", "1"]),
        ([0.94] * 4, "mean", [], ["≈1"]),
        ([1e-8] * 4, "mean", ["≈0"], ["≈1"]),
        ([1e-6] * 4, "mean", [], ["≈0"]),
        # s = √2, so the margin is 3 √(s²/2 + s²/10) = 3.286.
        ([99, 101], "mean", ["103.28", "96.72"], ["103.30", "96.70"]),
        # The margin reaches below 0, but ten instances give a tenth of the median or more.
        ([1, 1, 1, 100], "mean", ["0.11"], ["0.09"]),
        # Never in 8 runs: the chance is taken as 1/10, and the margin is 3 √0.9 = 2.85.
        ([0] * 8, "count", ["0", "2"], ["3"]),
        ([1] * 8, "count", ["10", "8"], ["7"]),
    ],
)
def test_what_matches(samples, statistic, matching, differing):
    papers = matching + differing
    assert [text for text in papers if figure_of(samples, statistic, text).matches] == matching


def test_seconds_and_what_we_do_not_measure_are_not_compared():
    assert figure_of([1, 1], "time", "1") == Figure(1, 0, "1", None)
    assert figure_of([], "mean", "1") == Figure(None, None, "1", None)


def test_the_table_and_the_verdict_give_the_figures():
    figures = {
        "error": Figure(1.23456, 0.034, "1.5", False),
        "blocks": Figure(3.0, 0.0, "3", True),
        "non_fixed": Figure(20.256, 0.12, "20", True),
        "variants": Figure(None, None, "8", None),
        "seconds": Figure(2.5e-8, 3e-9, None, None),
    }
    unpublished = dict.fromkeys(figures, Figure(4.0, 2.0, None, None))
    rows = [Row("2019-1", 1000, 2.5, figures), Row("2019-2", 50, 25, unpublished)]
    *tables, notes = dm.Experiment("2019", 7, 0, True, rows, []).passages()
    assert "7 instances per row" in tables[0].title
    shown = [cell.strip() for part in tables for cell in part.table.rows[0]]
    lead = ["2019-1", "1,000", "2.5"]
    assert shown[:3] == lead
    assert [cell for cell in shown if cell not in lead] == [
        *("1.23 ± 0.03", "1.5 ≠", "3", "3", "20.26 ± 0.12", "20", "–", "8", "2.5e-08 ± 3e-09")
    ]
    text = " ".join(" ".join(notes.lines(100, "utf-8")).split())
    assert "2 figures match" in text
    assert "1 do not" in text
    assert "stopped" not in text
