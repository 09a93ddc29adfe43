"""Printing under Windows code pages."""

import io
import sys

import pytest

import dominance as dm
from dominance.base.results import Passage, Table, plain_text
from dominance.cli import main

pytestmark = pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])

NAMES = ["Łódź", "Fräsen", "東京"]


def stream_for(monkeypatch, name, encoding, terminal=False):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, name, stream)
    return stream.buffer


def write_jobs(folder, names):
    path = folder / "jobs.csv"
    path.write_text("name,lower,upper\n" + "".join(f"{name},1,3\n" for name in names), "utf-8")
    return str(path)


def test_printing_never_raises(encoding, monkeypatch):
    jobs = dm.Instance([1, 2, 3], [4, 5, 6], names=NAMES)
    written = stream_for(monkeypatch, "stdout", encoding)
    for result in (jobs, dm.analyze(jobs), dm.evaluate(jobs, NAMES), dm.blocks(jobs)[0]):
        print(result, [result])
    assert rb"\u0141" in written.getvalue()
    assert b"mu = " in str(dm.measure(jobs)).encode()


def test_tables_stay_aligned(encoding):
    rows = [[name, "1"] for name in (*NAMES, "a → b", "x…", "Fra\u0308sen")]
    text = plain_text([Passage("", table=Table(["μ", "Δ"], rows, "<>"))], encoding=encoding)
    assert len({len(line.encode(encoding)) for line in text.splitlines()}) == 1


@pytest.mark.parametrize(
    ("command", "names"), [("report", NAMES), ("check", NAMES), ("orders", ["Phase λ", "a → b"])]
)
def test_redirected_output_keeps_every_name(encoding, command, names, monkeypatch, tmp_path):
    written = stream_for(monkeypatch, "stdout", encoding)
    assert main([command, write_jobs(tmp_path, names)]) == 0
    assert all(name.encode() in written.getvalue() for name in names)


def test_a_redirected_error_keeps_the_name(encoding, monkeypatch):
    written = stream_for(monkeypatch, "stderr", encoding)
    assert main(["report", "--example", "--done", "Łódź"]) == 2
    assert "Łódź".encode() in written.getvalue()


def test_a_terminal_keeps_its_encoding(encoding, monkeypatch, tmp_path):
    written = stream_for(monkeypatch, "stdout", encoding, terminal=True)
    assert main(["orders", write_jobs(tmp_path, NAMES)]) == 0
    assert r"\u6771\u4eac" in written.getvalue().decode(encoding)
