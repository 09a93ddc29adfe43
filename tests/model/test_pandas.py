"""What a user of pandas, NumPy and notebooks takes for granted."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import dominance as dm

from linked import FORK

JOBS = dm.Instance([1, 1, 1], [9, 9, 9], names=["A", "B", "C"])
SORTED = pd.Series({"A": 5, "B": 8, "C": 2}).sort_values()


def numbered(*names):
    return dm.Instance([1, 1, 1], [9, 9, 9], names=names)


@pytest.mark.parametrize("values", [SORTED, SORTED.to_dict()])
def test_values_by_name_are_aligned_everywhere(values):
    assert dm.optimal_order(JOBS, values) == ["C", "A", "B"]
    assert dm.schedule(JOBS, tie_breaker=lambda jobs: values).order == ["C", "A", "B"]
    assert dm.cost(JOBS, JOBS.names, values) == 5 + 13 + 15
    assert dm.relative_error(JOBS, ["C", "A", "B"], values) == 0
    assert dm.evaluate(JOBS, JOBS.names, actual=values).actual_cost == 33
    built = dm.Instance(values, values, values, JOBS.names, values)
    assert built == dm.Instance([5, 8, 2], [5, 8, 2], [5, 8, 2], JOBS.names, [5, 8, 2])


def test_new_ranges_may_be_a_series():
    ranges = {"C": (2, 3), "A": (4, 5)}
    assert JOBS.narrow(pd.Series(ranges)) == JOBS.revise(pd.Series(ranges)) == JOBS.narrow(ranges)
    with pytest.raises(dm.InputError, match="'A' is given 2 new ranges"):
        JOBS.narrow(pd.Series([(2, 3), (4, 5)], ["A", "A"]))


@pytest.mark.parametrize(
    ("jobs", "index", "order"),
    [
        (JOBS, None, ["A", "B", "C"]),
        (JOBS, [7, 0, 4], ["A", "B", "C"]),
        (numbered("2", "0", "1"), None, ["2", "0", "1"]),
        (numbered("2", "0", "1"), pd.RangeIndex(3, name="job"), ["0", "1", "2"]),
        (numbered("101", "102", "103"), [103, 101, 102], ["103", "101", "102"]),
    ],
)
def test_row_numbers_are_told_from_numbered_names(jobs, index, order):
    assert dm.optimal_order(jobs, pd.Series([2, 5, 8], index)) == order


def test_row_numbers_that_meet_some_names_stay_in_row_order_with_a_warning():
    with pytest.warns(UserWarning, match="taken in row order"):
        order = dm.optimal_order(numbered("1", "2", "3"), pd.Series([2, 5, 8], [2, 0, 1]))
    assert order == ["1", "2", "3"]


def test_the_columns_of_one_frame_stay_in_step():
    frame = pd.DataFrame({"name": ["1", "2"], "lower": [3, 4]}, index=[2, 1])
    assert dm.Instance(frame.lower, [9, 9], names=frame.name)["1"].lower == 3


@pytest.mark.parametrize(
    ("index", "words"),
    [("ABx", "no job 'x'"), ("AB", "leaves out C"), ("ABB", "repeats B"), ("ABCD", "no job 'D'")],
)
def test_an_index_that_partly_matches_is_refused(index, words):
    with pytest.raises(dm.InputError, match=f"index of the scenario.*{words}.*to_numpy"):
        dm.optimal_order(JOBS, pd.Series(2, list(index)))


def test_an_unknown_tie_breaker_mentions_functions():
    with pytest.raises(dm.InputError, match=r"Choose from: midpoint.*a function"):
        dm.schedule(JOBS, tie_breaker="mine")


def test_jobs_are_found_by_name():
    job = JOBS["B"]
    assert job == list(JOBS)[1]
    assert [item in JOBS for item in ("B", job)] == [True, True]
    assert not any(item in JOBS for item in ("D", 0, ["B"], replace(job, upper=10)))
    with pytest.raises(KeyError, match="Did you mean 'B'"):
        JOBS["b"]
    with pytest.raises(KeyError, match="by name, not by 0"):
        JOBS[0]


def test_numpy_takes_an_instance_whole_and_pandas_by_job():
    assert np.array(JOBS).item() is JOBS
    assert np.array([JOBS, JOBS.without(["A"])])[0] is JOBS
    assert pd.DataFrame(JOBS).name.tolist() == ["A", "B", "C"]


def test_records_are_flat_and_can_be_read_again():
    names = ["Cut, then file", 'Paint "A"; dry', "Ship"]
    links = [(names[0], "Ship"), (names[1], "Ship")]
    jobs = dm.Instance(
        [1, 2, 3], [4, 5, 6], None, names, [2, 3, 4], precedence=links, ids=list("xyz")
    )
    records = jobs.to_records()
    assert {type(value) for record in records for value in record.values()} == {str, float}
    assert dm.read(pd.DataFrame(records)) == jobs


def test_a_notebook_shows_a_short_table_in_which_names_stay_text():
    names = ["<b>|*x*", *(f"Job {number}" for number in range(999))]
    shown = dm.Instance([1] * 1000, [2.5] * 1000, names=names)._repr_markdown_()
    assert r"| \<b\>\|\*x\* | 1 | 2.5 | 1 |" in shown
    assert shown.count("Job ") == 29
    assert "970 more" in shown


def test_the_text_points_to_the_logarithm_only_where_phi_underflows():
    pairs = np.arange(400) // 2 * 10
    measures = dm.measure(dm.Instance(pairs, pairs + 5))
    assert measures.phi == 0
    assert "log10_phi" in str(measures)
    assert "log10_phi" not in str(dm.measure(dm.Instance([1, 3], [2, 4])))


def test_a_notebook_shows_the_unit_and_the_headings():
    assert "1 job, with durations in days" in dm.Instance([1], [2], unit="days")._repr_markdown_()
    result = dm.evaluate(FORK, ["J2", "J1", "J3"])
    assert "It cannot be run" in result._repr_markdown_()
