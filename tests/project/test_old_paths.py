"""The released modules keep their import paths, and the names in their `__all__`."""

import json
from importlib import import_module

import numpy as np
import pytest
from dominance.instance import Instance
from dominance.tables.finding import roles, sifting
from dominance.tables.finding.body import Body
from dominance.tables.finding.layout import find_layout
from dominance.tables.grid import Grid

from dominance._moved import MOVED
from dominance.graph.ranks import axis_of
from dominance.uncertainty.sampling import estimate_log10

from strategies import DATA

LINES = (DATA / "released_modules.txt").read_text().splitlines()
#: For each released commit, the names that each of its modules offered.
RELEASED = {
    "361be50": {path: names for path, *names in map(str.split, LINES)},
    "df8f4f8 and 611bdef": json.loads((DATA / "stored" / "paths.json").read_text()),
}


@pytest.mark.parametrize("commit", RELEASED)
def test_every_released_name_can_be_imported(commit):
    assert len(RELEASED[commit]) > 80
    for path, names in RELEASED[commit].items():
        module = import_module(path)
        assert [name for name in names if not hasattr(module, name)] == [], path


def test_every_module_of_the_last_release_can_be_imported():
    paths = (DATA / "stored" / "611bdef" / "modules.txt").read_text().split()
    assert len(paths) > 250
    assert [path for path in paths if not dir(import_module(path))] == []


def test_an_old_path_gives_the_very_module_of_the_new_one():
    for old, new in MOVED.items():
        if new is not None:
            assert import_module(old) is import_module(new), old


def test_columns_are_chosen_from_headers_alone():
    headers = ["ID", "Task", "Min", "Likely", "Max", "Value"]
    assert roles.duration_columns(headers, {}) == {"lower": 2, "likely": 3, "upper": 4}
    assert roles.duration_columns(headers[:2], {}) == {}
    assert roles.duration_columns(["x", "y"], {"duration": 1}) == {"duration": 1}
    assert (roles.weight_column(headers, [0, 5]), roles.weight_column(headers, [0])) == (5, None)
    assert roles.name_column(headers, {0: ["A-1", "A-2"], 1: ["Dig", "Pave"]}) == 1


def test_the_steps_of_sifting_work_alone():
    rows = ["Task,Min,Max", "Phase,,", "Dig,1,2", "Pave,2,4", ",3,6", "Total,3,6"]
    grid = Grid("The table", [row.split(",") for row in rows], "text")
    body = Body(grid, find_layout(grid, roles._NO_OPTIONS))
    sifting.skip_labelled_rows(body)
    assert body.rows == [2, 3, 4]
    assert sifting.unnamed_totals(body, np.array([[1.0, 2], [2, 4], [3, 6]])) == [2]


def test_the_estimate_calls_back_once_for_each_job_and_with_no_argument():
    calls = []
    estimate_log10(np.zeros(5, int), 8, np.random.default_rng(0), lambda: calls.append(1))
    assert len(calls) == 5


def test_the_axis_gives_reduced_segments_by_their_released_name():
    start, stop = axis_of(Instance([1, 2], [4, 3])).reduced(np.array([0, 1]))
    assert (start.tolist(), stop.tolist()) == ([0, 1], [2, 2])
