import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import dominance as dm


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 5], [2, 3]), "'J2': the lower bound 5 is above the upper bound 3"),
        (([-1], [2]), "'J1': the lower bound -1 is negative"),
        (([1], [math.inf]), "upper bound inf is not a finite"),
        (([1, math.nan], [2, 2]), "'J2': the lower bound nan is not a finite"),
        (([Decimal("sNaN")], [2]), "not a finite"),
        (([1], [2], [0]), "the weight 0 must be above 0"),
        (([1], [2], [-2.5], ["Saw"]), "'Saw': the weight -2.5"),
        (([], []), "no jobs"),
        (([1, 1], [2, 2], None, ["a", "a"]), "'a' is given to 2 jobs"),
        (([1], [2], None, [7]), "name of job 1 must be some text, not 7"),
        (([1, 2], [2, 3], None, "ab"), "names must be a sequence"),
        (([1, 2], [3]), "lower has 2 values, but upper has 1"),
        (([1], [3], None, ["a", "b"]), "names has 2"),
        (([1], [3], None, None, [4]), "likely duration 4 is above the upper bound 3"),
        ((["1"], [2]), "lower bound '1' is not a finite number"),
        (([True], [2]), "lower bound True"),
        (([None], [2]), "lower bound None"),
        ((np.ma.array([1], mask=[True]), [2]), "not a finite number"),
        ((3, 4), "lower must be a sequence"),
        ((np.ones((2, 2)), np.ones((2, 2))), "shape"),
        (([1], [1e31]), "outside the supported range"),
        (([1], [10**5000]), "past the range"),
        (([Decimal("1e-999999999")], [1]), "outside the supported range"),
        (([Decimal("1.00000000000000000001")], [1]), "is above the upper bound"),
    ],
)
def test_bad_input_names_the_job_and_the_value(arguments, message):
    with pytest.raises(dm.InputError, match=message):
        dm.Instance(*arguments)


def test_errors_share_one_root():
    assert issubclass(dm.InputError, ValueError)
    assert issubclass(dm.TooLargeError, dm.DominanceError)


def test_an_instance_cannot_be_changed_from_inside_or_outside():
    lower = np.array([1.0, 2.0])
    jobs = dm.Instance(lower, [3, 4])
    lower[0] = 99
    assert jobs.lower.tolist() == [1, 2]
    with pytest.raises(ValueError, match="read-only"):
        jobs.lower[0] = 0
    with pytest.raises(AttributeError):
        jobs.names = ("a", "b")


def test_kinds_of_number_mean_the_decimal_typed():
    as_floats = dm.Instance([0.1], [2])
    assert as_floats == dm.Instance([Decimal("0.10")], [Fraction(2)])
    assert as_floats == dm.Instance(np.array([0.1], np.float32), np.array([2], np.uint8))
    assert dm.Instance([1 / 3], [2]) != dm.Instance([Fraction(1, 3)], [2])


def test_pickling_keeps_exact_values():
    jobs = dm.Instance([Fraction(1, 3)], [1], names=["a"], unit="h")
    dm.layers(jobs)
    copy = pickle.loads(pickle.dumps(jobs))
    assert (copy, copy.unit, dm.layers(copy)) == (jobs, "h", [["a"]])


@pytest.mark.parametrize("kind", [list, np.array])
def test_whole_numbers_past_a_floats_digits_stay_exact(kind):
    assert dm.Instance([0], kind([2**53 + 1])).columns["upper"].exact(0) == 2**53 + 1


@pytest.mark.parametrize("rows", [[0, 2], [-3, -1], slice(None, None, 2), [True, False, True]])
def test_taking_rows_in_any_form_keeps_their_ids_and_constraints(rows):
    chain = [("J1", "J2"), ("J2", "J3")]
    jobs = dm.Instance([1, 2, 3], [4, 5, 6], ids=["a", "b", "c"], precedence=chain)
    part = jobs.take(rows)
    assert (part.names, part.ids, part.precedence) == (("J1", "J3"), ("a", "c"), (("J1", "J3"),))


def test_instances_compare_and_hash_by_value():
    jobs, same = dm.Instance([1, 2], [3, 4]), dm.Instance([1.0, 2.0], [3, 4])
    assert len({jobs, same}) == 1
    assert jobs != dm.Instance([1, 2], [3, 4], names=["A", "B"])
    assert jobs != jobs.names
    with pytest.raises(AttributeError, match="immutable"):
        del jobs.names


def test_keys_do_not_count_in_equality_and_units_only_if_both_have_one():
    def jobs(**options):
        return dm.Instance([4, 2], [8, 3], names=["Dig", "Buy"], **options)

    assert len({jobs(), jobs(ids=["G-1", "G-2"]), jobs(unit="h")}) == 1
    assert jobs(unit="minutes") == jobs(unit="min") != jobs(unit="h")


def test_a_unit_acts_the_same_however_it_is_spelled(run, tmp_path):
    texts = []
    for unit in ("min", "Minutes"):
        jobs = dm.Instance([1200, 3000], [2400, 6000], unit=unit)
        dm.write(jobs, "jobs.json")
        assert dm.read("jobs.json").unit == unit
        texts.append(run("report", "jobs.json", "--revise", "J1=20..40h").out.split("Notes")[0])
    assert texts[0] == texts[1]
    assert "at the latest, 140 h" in " ".join(texts[0].split())
