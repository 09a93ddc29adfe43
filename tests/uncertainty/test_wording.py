"""The figures in the sentences on μ, φ and the count."""

from dataclasses import replace

import pytest

import dominance as dm

#: Six pairs, of which J1–J2 and J2–J3 are open. There are 3 orders, so φ = 2/23.
SMALL = dm.measure(dm.Instance([1, 2, 4, 7], [3, 5, 6, 8]))


def large(value, stderr, log10_phi, **more):
    """Return the measures of 30 jobs with some count. log₁₀ 30! is 32.42."""
    count = dm.LogCount(value, 10.18, 20.51, stderr)
    phi = None if log10_phi is None else 10**log10_phi
    changes = {"orders": None, "log10_orders": count, "phi": phi, "log10_phi": log10_phi}
    return replace(SMALL, merged_jobs=30, **changes | more)


def test_the_sentences_of_a_small_instance():
    assert SMALL.passages()[0].points == [
        "μ = 0.333, the share of pairs of jobs that could go either way (2 of 6).",
        "φ = 0.087, about the share of all orders that could be the best: "
        "|S(T)| = 3 orders, counted exactly.",
    ]
    assert SMALL.in_brief().endswith("(μ = 0.333). 3 orders could be the best (φ = 0.087).")


@pytest.mark.parametrize(
    ("lower", "upper", "verdicts"),
    [
        ([1, 2, 4], [3, 5, 6], ["is not a singleton", "is not all n! orders", "is unique"]),
        ([1, 3], [2, 4], ["is a singleton", "is not all n! orders", "is unique"]),
        ([1, 2], [3, 4], ["is not a singleton", "is all n! orders", "is unique"]),
        ([2, 2], [2, 2], ["is a singleton", "is not all n! orders", "is not unique"]),
        ([1], [2], ["is a singleton", "is all n! orders", "is unique"]),
    ],
)
def test_the_verdict_of_each_theorem_is_printed(lower, upper, verdicts):
    text = str(dm.measure(dm.Instance(lower, upper)))
    for number, verdict in enumerate(verdicts, start=3):
        assert f"Theorem {number}: S(T) {verdict}," in text


def test_there_is_no_verdict_with_dependencies():
    points = replace(SMALL, at_most=True).passages()[1].points
    assert points == ["Theorems 3 to 5 do not apply to jobs with dependencies."]


@pytest.mark.parametrize(
    ("measures", "count", "brief", "phi"),
    [
        (large(None, None, None), "between 10^10.1 and 10^20.6", "At most 10^20.6", "≤ 10^-11.9"),
        (large(17.234, 0.021, -15.19), "10^17.23 ± 0.02", "An estimated 10^17.2", "≈ 10^-15.2"),
        (large(17.234, 0.3, -2), "10^17.2 ± 0.3", "An estimated 10^17.2", "≈ 0.01"),
        (large(17, 0, -15.42, orders=10**17), "10^17.0 orders, counted", "10^17.0", "≈ 10^-15.4"),
        (large(17, 0, -15.49, at_most=True), "at most 10^20.6", "At most 10^20.6", "≤ 10^-15.4"),
        (replace(SMALL, at_most=True), "at most 3 orders", "At most 3", "≤ 0.087"),
    ],
)
def test_bounds_are_rounded_outward_and_estimates_are_labelled(measures, count, brief, phi):
    sentence = measures.passages()[0].points[1]
    assert count in sentence
    assert sentence.startswith(f"φ {phi},")
    assert measures.in_brief().endswith(f". {brief} orders could be the best (φ {phi}).")


def test_classes_are_named_and_counted():
    durations = [*range(1, 11), *range(1, 11), 1]
    _, _, uniqueness, *named, rest = (
        dm.measure(dm.Instance(durations, durations)).passages()[1].points
    )
    assert uniqueness.endswith("With each class as one job, n* = 10.")
    assert named[:2] == ["Class 1: J1, J11 and J21.", "Class 2: J2 and J12."]
    assert (len(named), rest) == (8, "And 2 more classes.")


@pytest.mark.parametrize(
    ("complete", "at_most", "words"),
    [
        (True, False, "Whatever the durations, one of these is the best."),
        (False, False, "There are more than these."),
        (True, True, "No other order is needed. With dependencies, some of them may never be"),
        (False, True, "There are more than these. With dependencies, some of them may never be"),
    ],
)
def test_a_list_says_whether_it_is_all(complete, at_most, words):
    assert dm.OrderList([["J1"]], complete, at_most).passages()[-1].points[0].startswith(words)
