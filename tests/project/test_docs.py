"""The manual's samples run, and print what it says that they print."""

import dataclasses
import doctest
import inspect
import json
import re
import shlex
from pathlib import Path

import pytest

import dominance as dm
import viz
from dominance.cli import main
from dominance.tables.shared.refusal import LIMITS

ROOT = Path(__file__).parents[2]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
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


def test_the_input_page_states_every_limit():
    for what, most in LIMITS.items():
        assert (f"{most // 2**20} MiB" if "bytes" in what else f"{most:,}") in text_of("input.md")


PUBLIC = {name: getattr(package, name) for package in (dm, viz) for name in package.__all__}
FUNCTIONS = {name: value for name, value in PUBLIC.items() if inspect.isfunction(value)}
FUNCTIONS |= {
    f"Instance.{name}": getattr(dm.Instance, name)
    for name in ("cut", "narrow", "revise", "take", "to_records", "unconstrained", "without")
}


def test_every_public_name_has_an_entry_in_the_api_reference():
    entries = re.findall(r"^(?:   |\.\. autodata:: \w+\.)(\w+)$", text_of("api/index.rst"), re.M)
    assert sorted(entries) == sorted(PUBLIC)


def test_the_reference_names_every_public_function():
    words = set(re.findall(r"\w+", text_of("reference.md")))
    assert {name for name in PUBLIC if name in FUNCTIONS} - words == set()


@pytest.mark.parametrize(
    ("command", "result"),
    [
        ("report", dm.Report),
        ("plan", dm.TeamPlan),
        ("check", dm.Reading),
        ("schedule", dm.Schedule),
        ("evaluate", dm.Evaluation),
        ("orders", dm.OrderList),
        ("cuts", dm.Cuts),
    ],
)
def test_a_json_key_is_a_documented_attribute_or_is_listed_in_the_reference(run, command, result):
    Path("jobs.csv").write_text("Job,Min,Max\nDig,1,3\nPave,2,5\n")
    keys = json.loads(run(command, "jobs.csv", "--json").out).keys()
    headings = re.findall(r"^(\w[\w, ]*) : ", inspect.getdoc(result), re.M)
    attributes = {name for heading in headings for name in heading.split(", ")}
    reference = text_of("reference.md")
    listed = re.findall(rf"^\| `{result.__name__}` \| `(\w+)`", reference, re.M)
    assert keys == attributes | set(listed)
    assert f"| `{command}` | `{result.__name__}` |" in reference


def test_python_gives_the_commands_plan_of_single_estimates_once_it_has_the_spread(run):
    Path("jobs.csv").write_text("Job,Owner,Hours\nDig,Ana,12\nPave,Ben,16\nSweep,,8\n")
    printed = json.loads(run("plan", "jobs.csv", "--start", "2027-01-04", "--json").out)
    with pytest.raises(dm.InputError, match="--spread"):
        dm.read("jobs.csv")
    found = dm.plan(dm.read("jobs.csv", spread="20%"), start="2027-01-04").to_dict()
    assert found["drift"] == 0.4
    assert (found["jobs"], found["end"]) == (printed["jobs"], printed["end"])


def test_the_page_of_examples_lists_every_script():
    listed = re.findall(r"\]\(\.\./examples/(\w+\.py)\)", text_of("examples.md"))
    assert sorted(listed) == sorted(path.name for path in (ROOT / "examples").glob("*.py"))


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
