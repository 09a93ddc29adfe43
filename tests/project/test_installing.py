"""The Makefile with too old a Python, and the systems that get pygraphviz."""

import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
NEEDS = {need.name: need for need in map(Requirement, PROJECT["dependencies"])}

# A stand-in for Python. Like the real one, it leaves an environment's interpreter as it finds it.
PYTHON = """#!/bin/sh
if [ "$1" = -c ]; then exit {too_old}; fi
for venv; do :; done
if [ "$3" = --clear ]; then rm -r "$venv"; fi
mkdir -p "$venv/bin" && touch "$venv/pyvenv.cfg"
[ -e "$venv/bin/python" ] || cp "$0" "$venv/bin/python"
printf '#!/bin/sh\\n%s -c install\\n' "$venv/bin/python" > "$venv/bin/pip"
printf '#!/bin/sh\\necho the demo ran\\n' > "$venv/bin/dominance"
chmod +x "$venv"/bin/*
"""


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed.")
@pytest.mark.parametrize("left_behind", [False, True])
def test_too_old_a_python_is_named_and_the_next_try_works(left_behind, tmp_path):
    for name in ("Makefile", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    for name, too_old in (("old", 1), ("new", 0)):
        (tmp_path / name).write_text(PYTHON.format(too_old=too_old))
        (tmp_path / name).chmod(0o755)

    def run(*command):
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    if left_behind:
        run("./old", "-m", "venv", ".venv")
    refused = run("make", "demo", "PYTHON=./old", "VENV=.venv")
    assert refused.returncode
    assert (
        f"needs Python {PROJECT['requires-python'].removeprefix('>=')} or later" in refused.stderr
    )
    assert "the demo ran" in run("make", "demo", "PYTHON=./new", "VENV=.venv").stdout


@pytest.mark.parametrize(
    ("system", "machine", "python", "has_wheel"),
    [
        ("linux", "x86_64", "CPython", True),
        ("linux", "aarch64", "CPython", True),
        ("darwin", "arm64", "CPython", True),
        ("darwin", "x86_64", "CPython", True),
        ("win32", "AMD64", "CPython", True),
        ("win32", "ARM64", "CPython", False),
        ("win32", "x86", "CPython", False),
        ("linux", "armv7l", "CPython", False),
        ("linux", "ppc64le", "CPython", False),
        ("linux", "x86_64", "PyPy", False),
        ("freebsd14", "amd64", "CPython", False),
    ],
)
def test_pygraphviz_is_asked_for_only_where_it_has_a_wheel(system, machine, python, has_wheel):
    place = {"sys_platform": system, "platform_machine": machine}
    place["platform_python_implementation"] = python
    assert NEEDS["pygraphviz"].marker.evaluate(place) == has_wheel


def test_the_way_round_pygraphviz_installs_everything_else():
    manual = (ROOT / "docs" / "installing.md").read_text()
    listed = re.search("pip install --prefer-binary (.*)", manual)[1].split()
    assert set(listed) == NEEDS.keys() - {"pygraphviz"}
