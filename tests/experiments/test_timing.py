import itertools

import pytest

import dominance as dm


def test_seconds_come_from_the_clock_of_the_working_thread(monkeypatch):
    monkeypatch.setattr("time.thread_time", itertools.count(step=3).__next__)
    rows = dm.experiment("2011", runs=2, timed=True).rows
    assert [row.figures["seconds"].value for row in rows] == pytest.approx([3] * len(rows))
