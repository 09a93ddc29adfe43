"""The command as a process: signals and closed streams. Only what a test starts is signalled."""

import json
import os
import select
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

from dominance.cli import commands
from dominance.cli.workers import worker_pool

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

PATIENCE = 60  # Seconds after which a process counts as hung.
AS_SCRIPT = "import sys; from dominance.cli import main; sys.exit(main())"
AS_MODULE = "import runpy; runpy.run_module('dominance', run_name='__main__')"
# A child inherits ignored signals: Ctrl-C from a run in the background, and SIGHUP under nohup.
LISTEN = """
import os, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
signal.signal(signal.SIGTERM, signal.SIG_DFL)
"""


@pytest.fixture
def start(tmp_path):
    """Start the command in a process group of its own, after some code that sets the scene."""
    started = []

    def start(*args, scene="", entry=AS_SCRIPT, **streams):
        (tmp_path / "temp").mkdir(exist_ok=True)
        process = subprocess.Popen(
            [sys.executable, "-c", f"{LISTEN}\n{scene}\n{entry}", *args],
            cwd=tmp_path,
            env=os.environ | {"TMPDIR": str(tmp_path / "temp"), "TERM": "xterm"},
            start_new_session=True,
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
        )
        started.append(process)
        return process

    yield start
    for process in started:
        # Leaving a process closes its pipes, and waits for it.
        with process, suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)


def ending(process):
    """Return the status and the errors. Children share the pipes, so this waits for them too."""
    errors = process.communicate(timeout=PATIENCE)[1]
    return process.returncode, errors


def read_until(descriptor, mark):
    seen = b""
    while mark not in seen:
        assert select.select([descriptor], [], [], PATIENCE)[0], seen
        piece = os.read(descriptor, 4096)
        assert piece, seen
        seen += piece


@pytest.mark.parametrize("entry", [AS_SCRIPT, AS_MODULE])
def test_ctrl_c_during_the_imports_shows_no_traceback(start, entry):
    scene = """
import sys
def interrupt(event, args):
    if event == "import" and args[0] == "numpy":
        signal.raise_signal(signal.SIGINT)
sys.addaudithook(interrupt)
"""
    process = start("report", "--example", scene=scene, entry=entry)
    assert ending(process) == (130, b"dominance: Interrupted.\n")


def test_ctrl_c_does_not_wait_for_a_solver_that_never_looks_up(start):
    scene = """
import highspy, threading, dominance as dm, numpy as np
from dominance.base.highs import Limits, Matrix, Program, minimise
def run(solver):
    os.kill(os.getpid(), signal.SIGINT)
    threading.Event().wait()
highspy.Highs.run = run
one = Matrix(np.array([0, 1]), np.array([0]), np.ones(1), True)
dm.analyze = lambda *args, **options: minimise(Program(np.ones(1), one, np.ones(1)), Limits())
"""
    assert ending(start("report", "--example", scene=scene)) == (130, b"dominance: Interrupted.\n")


ENDLESS = ("experiment", "2009", "--runs", "100000", "--workers", "2")
TELL_WHEN_SUBMITTED = """
from dominance.experiments import runner
wait = runner.wait
runner.wait = lambda *args, **options: (print("ready", flush=True), wait(*args, **options))[1]
"""


@pytest.mark.parametrize(
    ("send", "number", "status", "words"),
    [
        ("killpg", "SIGINT", 130, b"dominance: Interrupted.\n"),
        ("kill", "SIGTERM", 143, b"dominance: Stopped by SIGTERM.\n"),
        ("killpg", "SIGHUP", 129, b"dominance: Stopped by SIGHUP.\n"),
    ],
)
def test_workers_end_with_the_command(start, send, number, status, words):
    process = start(*ENDLESS, scene=TELL_WHEN_SUBMITTED)
    read_until(process.stdout.fileno(), b"ready")
    getattr(os, send)(process.pid, getattr(signal, number))
    assert ending(process) == (status, words)


def test_a_stop_that_does_not_wake_the_waiting_thread_is_seen(start):
    scene = """
import threading
from dominance.experiments import runner
def stop():
    signal.pthread_kill(threading.get_ident(), signal.SIGTERM)
def wait(*args, wait=runner.wait, **options):
    runner.wait = wait
    threading.Timer(0.1, stop).start()
    return wait(*args, **options)
runner.wait = wait
"""
    assert ending(start(*ENDLESS, scene=scene)) == (143, b"dominance: Stopped by SIGTERM.\n")


def test_a_stop_while_the_futures_are_being_locked_does_not_hang(start):
    """`wait` takes their locks one by one, and keeps them if it is interrupted."""
    scene = """
from concurrent.futures import _base
def enter(self):
    self.futures[-1]._condition.acquire()
    os.kill(os.getpid(), signal.SIGTERM)
_base._AcquireFutures.__enter__ = enter
"""
    assert ending(start(*ENDLESS, scene=scene)) == (143, b"dominance: Stopped by SIGTERM.\n")


def test_workers_do_not_outlive_a_killed_command(start):
    process = start(*ENDLESS, scene=TELL_WHEN_SUBMITTED)
    read_until(process.stdout.fileno(), b"ready")
    process.kill()
    assert ending(process)[0] == -signal.SIGKILL


def test_a_worker_is_shielded_from_the_terminal_from_its_start():
    """A blocked signal is inherited, so it covers the time before a worker can ignore it."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [])
    with worker_pool(2) as pool:
        blocked = pool.submit(signal.pthread_sigmask, signal.SIG_BLOCK, []).result(PATIENCE)
        assert signal.pthread_sigmask(signal.SIG_BLOCK, []) == before
    assert {signal.SIGINT, signal.SIGHUP} <= blocked


def endless_layout(tmp_path):
    """Return a scene whose Graphviz never ends, and a pipe that it holds open while it lives."""
    os.mkfifo(tmp_path / "alive")
    (tmp_path / "pygraphviz.py").write_text(
        "import time; pipe = open('alive', 'w'); print('ready', file=pipe, flush=True)\n"
        f"time.sleep({3 * PATIENCE})"
    )
    alive = os.fdopen(os.open(tmp_path / "alive", os.O_RDONLY | os.O_NONBLOCK), "rb")
    return f"os.environ['PYTHONPATH'] = {str(tmp_path)!r}", alive


@pytest.mark.parametrize(("number", "seconds"), [("SIGTERM", "999"), ("SIGKILL", "1")])
def test_graphviz_ends_with_the_command_or_else_at_its_limit(start, tmp_path, number, seconds):
    scene, alive = endless_layout(tmp_path)
    process = start("draw", "--example", "-o", "a.svg", "--time-limit", seconds, scene=scene)
    with alive:
        read_until(alive.fileno(), b"ready\n")
        process.send_signal(getattr(signal, number))
        assert select.select([alive], [], [], PATIENCE)[0]
        assert alive.read() == b""
    if number == "SIGTERM":
        assert ending(process)[0] == 143
        assert list((tmp_path / "temp").iterdir()) == []


def test_the_cursor_comes_back(start):
    scene = """
import time, dominance as dm
def analyze(*args, progress, **options):
    while True:
        progress(0.5, "Working")
        time.sleep(0.01)
dm.analyze = analyze
"""
    screen, terminal = os.openpty()
    process = start("report", "--example", scene=scene, stderr=terminal)
    os.close(terminal)
    read_until(screen, b"\x1b[?25l")
    process.terminate()
    read_until(screen, b"\x1b[?25h")
    assert ending(process)[0] == 143
    os.close(screen)


def test_handlers_last_for_the_command_and_respect_nohup(run, monkeypatch):
    monkeypatch.setattr(commands, "show", lambda passages: signal.raise_signal(signal.SIGHUP))
    before = signal.getsignal(signal.SIGTERM)
    hangup = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        assert run("orders", "--example").status == 0
    finally:
        signal.signal(signal.SIGHUP, hangup)
    assert signal.getsignal(signal.SIGTERM) is before


def in_shell(words, folder):
    command = ["sh", "-c", f'"$0" -m dominance {words}', sys.executable]
    return subprocess.run(command, cwd=folder, capture_output=True, timeout=PATIENCE)


@pytest.mark.parametrize("words", ["report --example", "generate --jobs 3 --delta 5", "--version"])
def test_a_closed_output_gets_one_message(words, tmp_path):
    done = in_shell(f"{words} >&-", tmp_path)
    message = b"dominance: Cannot print the result: standard output is closed.\n"
    assert (done.returncode, done.stderr) == (1, message)


def test_a_command_that_prints_nothing_needs_no_streams(tmp_path):
    assert in_shell("generate --jobs 3 --delta 5 -o a.csv <&- >&- 2>&-", tmp_path).returncode == 0
    assert len((tmp_path / "a.csv").read_bytes().splitlines()) == 4


@pytest.mark.parametrize("errors", ["2>&-", "2</dev/null"])
def test_notes_that_cannot_be_shown_stay_out_of_the_json(errors, tmp_path):
    done = in_shell(f"schedule --example --json -o a.csv {errors}", tmp_path)
    assert done.returncode == 0
    assert len(json.loads(done.stdout)["order"]) == 15
