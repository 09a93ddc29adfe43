from dataclasses import fields
from inspect import signature

import dominance as dm
from dominance.model.schema import COLUMNS, DURATIONS, HELD, NUMBERS
from dominance.model.tracked import Tracked
from dominance.tables.shared.vocabulary import section
from dominance.tables.tracked_columns import FLAGGED, TRACKED_COLUMNS


def test_job_has_a_field_for_each_column_of_an_instance():
    assert [field.name for field in fields(dm.Job)] == list(HELD)
    assert {*HELD, *DURATIONS} <= {spec.key for spec in COLUMNS}


def test_read_has_a_keyword_for_each_column_with_a_flag():
    flagged = {spec.key for spec in COLUMNS if spec.help} | FLAGGED.keys()
    assert flagged <= set(signature(dm.read).parameters)


def test_a_tracked_column_has_header_words_and_a_field_for_what_it_parses():
    assert {spec.key for spec in TRACKED_COLUMNS} == section("about").keys()
    assert {spec.key for spec in TRACKED_COLUMNS if spec.parse} <= set(Tracked._fields)


def test_instance_has_an_argument_for_each_column_of_numbers():
    assert set(NUMBERS) <= set(signature(dm.Instance).parameters)


def test_records_list_the_columns_in_their_released_order():
    jobs = dm.Instance([1, 1], [3, 3], likely=[2, 2], ids=["a", "b"], precedence=[("J1", "J2")])
    released = ["name", "lower", "upper", "weight", "likely", "id", "depends_on"]
    assert list(jobs.to_records()[0]) == released
