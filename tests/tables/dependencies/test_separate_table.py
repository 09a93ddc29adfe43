"""Which tables list links, and which way they run."""

import pytest

from dominance.tables.dependencies.separate_table import link_sheets
from dominance.tables.shared.grid import Grid


def sheets(text):
    rows = [line.split(",") for line in text.split("\n")]
    return link_sheets([Grid("Plan", rows, "sheet", "Links")])


@pytest.mark.parametrize(
    "text",
    [
        "From,To\nA,B",
        "target,source\nB,A",
        "fromTaskId,toTaskId\nA,B",
        "Task,Depends on\nA,\nB,A",
        "ID,Blocks\nA,B",
        "Links\n\nVorgänger,Nachfolger\nA,B",
        "pred_task_id,task_id\nPredecessor,Successor\nA,B",
    ],
)
def test_pairs(text):
    assert [(sheet.grid.title, sheet.pairs) for sheet in sheets(text)] == [("Links", [("A", "B")])]


@pytest.mark.parametrize(
    "text",
    [
        "Task,Duration,Predecessors\nA,1,\nB,2,A",
        "Task,Source\nA,Kim",
        "Holiday,From,To\nEaster,2026-04-03,2026-04-06",
        "Task,From,To\nDig,4,8",
    ],
)
def test_other_tables(text):
    assert not sheets(text)


def test_types_and_lags_are_read():
    (sheet,) = sheets("From,To,Type,Lag (days)\nA,B,FS,0\nA,C,SS,0\nB,C,FS,2")
    assert [terms[:2] for terms in sheet.terms] == [("FS", ""), ("SS", ""), ("FS", "2 d")]
