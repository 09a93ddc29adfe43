"""The columns and the key of the table of an order."""

import numpy as np

import dominance as dm
from dominance.advice.order_table import OrderTable


def test_the_order_table_names_what_each_job_waits_for():
    jobs = dm.Instance([9, 1, 20], [10, 2, 30], precedence=[("J2", "J1"), ("J1", "J3")])
    table = dm.analyze(jobs).order_table()
    assert (table.header[-1], table.align[-1]) == ("After", "<")
    assert [(row[1], row[-1]) for row in table.rows] == [("J2", ""), ("J1", "J2"), ("J3", "J1")]


def test_many_twins_are_counted_and_their_finish_gets_a_larger_unit():
    jobs = dm.Instance([10] * 300, [20] * 300, unit="min")
    table = OrderTable(jobs, np.arange(300), "uniform")
    assert "Estimates are in min, finishes in h." in table.key
    text = table._line(0, most=4)[-1]
    assert text == "J1, J2, J3, J4 and 296 more (--full lists them all)"
