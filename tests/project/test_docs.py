"""The manual's samples run, and print what it says that they print."""

import dataclasses
import doctest
import inspect
import re
import shlex
from pathlib import Path

import pytest

import dominance as dm
import viz
from dominance.cli import main
from dominance.tables.shared.refusal import LIMITS

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
COMMANDS = [
    "report",
    "plan",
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


def shows(shown, printed):
    """Tell whether some lines are all of an output, where "…" alone stands for lines left out."""
    lines = shown.splitlines(keepends=True)
    pattern = "".join(r"(?:.*\n)*?" if line == "…\n" else re.escape(line) for line in lines)
    return re.fullmatch(pattern, printed) is not None


def test_a_sample_must_show_its_lines_in_order_and_mark_what_it_leaves_out():
    assert shows("a\n…\nd\n", "a\nb\nc\nd\n")
    assert not shows("b\na\n", "a\nb\n")
    assert not shows("a\nc\n", "a\nb\nc\n")


def check_session(run, session):
    """A command that is shown without any output need only succeed."""
    for command, shown in re.findall(r"^\$ dominance (.*)\n((?:(?!\$ ).*\n)*)", session, re.M):
        outcome = run(*shlex.split(command))
        assert outcome.status == (2 if shown.startswith("dominance:") else 0), outcome.err
        # A terminal mixes the two streams, and a sample may leave out the notes.
        outputs = (outcome.out, outcome.err + outcome.out, outcome.out + outcome.err)
        assert not shown or any(shows(shown, text) for text in outputs), outputs[-1]


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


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
    for target, anchor in re.findall(r"\]\(([^)#\s]*)#?([^)\s]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors_of(linked), f"{target}#{anchor}"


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


PUBLIC = {name: getattr(package, name) for package in (dm, viz) for name in package.__all__}
FUNCTIONS = {name: value for name, value in PUBLIC.items() if inspect.isfunction(value)}
FUNCTIONS |= {
    f"Instance.{name}": getattr(dm.Instance, name)
    for name in ("cut", "narrow", "revise", "take", "to_records", "unconstrained", "without")
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_documents_its_parameters_its_result_and_an_example(name):
    function = FUNCTIONS[name]
    text = inspect.getdoc(function)
    assert re.search(r"^(Returns|Yields)\n---", text, re.M)
    assert re.search(r"^Examples\n-+\n(?s:.*)>>>", text, re.M)
    parameters = set(inspect.signature(function).parameters) - {"self"}
    section = re.search(r"^Parameters\n-+\n((?s:.*?))^(Returns|Yields)\n", text, re.M)
    headings = re.findall(r"^\S[^:\n]*", section[1], re.M) if section else []
    assert parameters - set(re.findall(r"\w+", " ".join(headings))) == set()


def test_every_type_in_a_public_result_is_public():
    hints = [inspect.signature(function).return_annotation for function in FUNCTIONS.values()]
    for value in PUBLIC.values():
        if dataclasses.is_dataclass(value):
            hints += [field.type for field in dataclasses.fields(value) if field.name[0] != "_"]
    named = re.findall(r"\b(?:dominance|viz)[.\w]*\.(\w+)", str(hints))
    assert "WorstCase" in named
    assert set(named) - PUBLIC.keys() == set()


def test_each_page_that_the_code_points_to_exists():
    sources = [*(ROOT / "dominance").rglob("*.py"), *(ROOT / "viz").rglob("*.py")]
    text = "".join(path.read_text(encoding="utf-8") for path in sources)
    pages = set(re.findall(r"docs/[-\w/]+\.md", text))
    assert pages
    assert {page for page in pages if not (ROOT / page).exists()} == set()
