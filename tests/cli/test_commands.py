import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import dominance as dm

COMMAND = [sys.executable, "-m", "dominance"]


def test_json_is_the_result_and_nothing_else(run):
    assert (
        json.loads(run("report", "--example", "--json").out) == dm.analyze(dm.example()).to_dict()
    )
    outcome = run("schedule", "--example", "2011-example", "--method", "layered", "--json")
    assert json.loads(outcome.out) == dm.schedule(dm.example("2011-example"), "layered").to_dict()


def test_draw_writes_dot(run):
    assert run("draw", "--example", "-o", "out.dot").status == 0
    assert Path("out.dot").read_text().count("->") == dm.measure(dm.example()).reduced_arcs


@pytest.mark.parametrize(
    ("args", "words"),
    [
        ([], "COMMAND"),
        (["report"], "FILE"),
        (["report", "missing.csv"], "missing.csv"),
        (["report", "--example", "nope"], "Choose from: workshop"),
        (["schedule", "--example", "--method", "nope"], "Choose from: priority"),
        (["draw", "--example", "-o", "out.bmp"], ".dot"),
        (["draw", "--example", "-o", "no/out.dot"], "no folder"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(run, args, words):
    status, out, err = run(*args)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert words in err


def test_names_cannot_act_on_the_terminal(run):
    Path("jobs.csv").write_text("name,lower,upper\n[red]\x1b[2Ja,1,2\n")
    out = run("report", "jobs.csv").out
    assert "[red]\\x1b[2Ja" in out
    assert "\x1b" not in out


def test_ctrl_c_shows_no_traceback(run, monkeypatch):
    def interrupt(*args, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(dm, "analyze", interrupt)
    assert run("report", "--example") == (130, "", "dominance: Interrupted.\n")


def test_a_closed_pipe_is_silent():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "report", "--example"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_symbols_are_spelled_out_on_an_ascii_stream():
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert b"mu = " in subprocess.check_output([*COMMAND, "report", "--example"], env=ascii_only)
