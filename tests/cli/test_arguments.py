"""Arguments that look like something else."""

from pathlib import Path

import pytest

from dominance.cli.parser import build_parser

COMMANDS = next(action.choices for action in build_parser()._actions if action.choices)


@pytest.mark.parametrize("command", COMMANDS)
def test_two_dashes_are_a_value_like_any_other(run, command):
    Path("t.csv").write_text("Name,Min,Max\nA,1,2\n")
    start = {
        "draw": ["t.csv", "-o", "g.dot"],
        "generate": ["--jobs", "2", "--delta", "5"],
        "experiment": ["2011"],
    }.get(command, ["t.csv"])
    for action in COMMANDS[command]._actions:
        if action.option_strings and action.nargs != 0:
            flag = action.option_strings[-1]
            outcome = run(command, *start, f"{flag}=--")
            assert outcome.status == run(command, *start, f"{flag}=++").status, flag
            assert "[]" not in outcome.err, flag


def test_two_dashes_reach_the_command_as_they_are(run):
    assert "There is no job '--'." in run("evaluate", "--example", "--order=--").err


@pytest.mark.parametrize(
    ("text", "drawn", "hint"),
    [("101", 1, ""), ("2", 2, ""), ("1", 1, "For job '1', use --component 3.")],
)
def test_a_component_is_a_number_or_else_a_job(run, text, drawn, hint):
    Path("t.csv").write_text("Name,Min,Max\n101,1,2\nB,3,4\n1,5,6\n")
    outcome = run("draw", "t.csv", "-o", "g.dot", "--component", text)
    assert f"Component {drawn} of 3" in Path("g.dot").read_text("utf-8")
    assert hint in outcome.err
    assert ("For job" in outcome.err) == bool(hint)


@pytest.mark.parametrize("text", ["99", "9" * 5000], ids=["large", "huge"])
def test_a_component_that_is_neither_is_refused(run, text):
    assert run("draw", "--example", "-o", "g.dot", "--component", text).status == 2


@pytest.mark.parametrize("command", COMMANDS)
def test_help_sets_placeholders_in_capitals_so_that_they_do_not_look_like_values(command):
    placeholders = [action.metavar for action in COMMANDS[command]._actions if action.metavar]
    assert placeholders
    assert placeholders == [word.upper() for word in placeholders]


@pytest.mark.parametrize("command", COMMANDS)
def test_help_opens_with_one_line_of_usage_and_explains_every_option(command):
    parser = COMMANDS[command]
    assert parser.format_usage().endswith(" [options]\n")
    assert parser.format_usage().count("\n") == 1
    assert all(action.help for action in parser._actions)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "name a FILE, or use --example."),
        ("--example --seed 1.5", "--seed: expected a whole number, not '1.5'."),
        ("--example --cut 5%", "--cut: expected a number such as 0.5, not '5%'."),
        ("t.csv --hours-per-day x", "--hours-per-day: expected a number such as 0.5, not 'x'."),
    ],
)
def test_a_wrong_argument_is_explained_without_the_names_of_types(run, words, message):
    outcome = run("report", *words.split())
    assert outcome.status == 2
    assert message in outcome.err
