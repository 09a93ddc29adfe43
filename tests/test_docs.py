"""The manual's samples run, and print what it says that they print."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import dominance as dm
import viz
from dominance.cli import main
from dominance.tables.limits import LIMITS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
COMMANDS = [
    "report",
    "check",
    "schedule",
    "evaluate",
    "orders",
    "cuts",
    "draw",
    "generate",
    "experiment",
]


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def check_session(run, session):
    """Each shown line must stand in the output, where "…" alone stands for lines left out."""
    for command, shown in re.findall(r"^\$ dominance (.*)\n((?:(?!\$ ).*\n)*)", session, re.M):
        outcome = run(*shlex.split(command))
        assert outcome.status == (2 if shown.startswith("dominance:") else 0), outcome.err
        printed = (outcome.out + outcome.err).splitlines()
        assert [line for line in shown.splitlines() if line not in [*printed, "…"]] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_samples_and_links(run, page):
    text, names = page.read_text(encoding="utf-8"), {"dm": dm, "viz": viz}
    for kind, title, body in re.findall(r"^```(\w+) ?(.*)\n((?s:.*?))^```", text, re.M):
        if kind == "csv":
            Path(title).write_text(body, encoding="utf-8")
        elif kind == "console":
            check_session(run, body)
        elif kind == "python" and not title:
            exec(body, names)
        elif kind == "pycon":
            sample = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(sample, clear_globs=False).failed
            names = sample.globs
    for target in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize("command", COMMANDS)
def test_each_help_has_an_example_that_works_and_its_options_are_documented(run, capsys, command):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    words = capsys.readouterr().out
    assert run(*shlex.split(words.split("example:\n  dominance ")[1])).status == 0
    manual = text_of("reference.md") + text_of("input.md")
    assert {flag for flag in re.findall(r"--[a-z-]+", words) if flag not in manual} == set()


def test_the_reference_names_the_whole_interface_and_the_input_page_every_limit():
    words = set(re.findall(r"\w+", text_of("reference.md")))
    assert {*dm.__all__, *viz.__all__} - words == set()
    for what, most in LIMITS.items():
        assert (f"{most // 2**20} MiB" if "bytes" in what else f"{most:,}") in text_of("input.md")
