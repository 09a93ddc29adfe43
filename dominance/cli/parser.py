"""The commands and their options."""

import argparse
from collections.abc import Callable, Collection
from typing import Any, NoReturn

import dominance as dm
import viz
from dominance.cli import commands, planning, research
from dominance.cli.inputs import add_input_options, add_reading_options
from dominance.experiments.generators import SHAPES
from dominance.team.search.goals import PLAN_GOALS
from viz.rendering import LAYOUT_SECONDS

Parser = argparse.ArgumentParser


class _Parser(Parser):
    def error(self, message: str) -> NoReturn:
        raise dm.InputError(f"{message}. See '{self.prog} --help'.")

    def _get_values(self, action: argparse.Action, arg_strings: list[str]) -> Any:
        # Older versions of argparse drop the value of --flag=-- and hand on an empty list.
        if action.option_strings and arg_strings == ["--"]:
            return self._get_value(action, "--")
        return super()._get_values(action, arg_strings)


def build_parser() -> Parser:
    """Return the parser. The parsed arguments carry their command as `run`."""
    parser = _Parser(
        prog="dominance",
        description="Order jobs, or plan them for a team, when durations are known only as ranges.",
        epilog="Try: dominance report --example",
    )
    parser.add_argument("--version", action="version", version=f"dominance {dm.__version__}")
    choices = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    on_a_table = (_report, _plan, _check, _schedule, _evaluate, _orders, _cuts, _draw)
    for add_command in (*on_a_table, _generate, _experiment):
        add_command(choices)
    return parser


def _command(choices: Any, run: Callable[[argparse.Namespace], None], example: str) -> Parser:
    """Add a command that is named and described by its function."""
    parser: Parser = choices.add_parser(
        run.__name__,
        help=run.__doc__,
        description=run.__doc__,
        epilog=f"example:\n  dominance {run.__name__} {example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.set_defaults(run=run)
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    return parser


def _choice(parser: Parser, flag: str, choices: Collection[str]) -> None:
    """Add an option whose default is its first choice. The library checks the value."""
    first, *others = choices
    words = f"{first} (the default), {', '.join(others)}"
    initial = flag.removeprefix("--")[0].upper()
    parser.add_argument(flag, default=first, metavar=initial, help=words)


def _work_options(
    parser: Parser,
    effort: str = "scale the budgets of work; 4 about halves the error of an estimate of φ",
) -> None:
    law = f"{', '.join(dm.LAWS)}; by default pert with likely values, and else uniform"
    parser.add_argument("--law", metavar="L", help=f"how durations spread: {law}")
    parser.add_argument("--effort", type=float, default=1, metavar="E", help=effort)


def _report(choices: Any) -> None:
    parser = _command(choices, commands.report, '--example --done "Conveyor roller"')
    _choice(parser, "--goal", dm.GOALS)
    parser.add_argument("--details", action="store_true", help="add the scorecard and stability")
    parser.add_argument("--full", action="store_true", help="list every job, however many")
    parser.add_argument("--html", metavar="OUT", help="also write a page to send to a colleague")
    parser.add_argument("-o", "--output", metavar="OUT", help="also write the order as a table")
    _work_options(parser)
    count = "how to find |S(T)| and φ: auto (the default), exact, estimate or bounds"
    parser.add_argument("--count", default="auto", metavar="HOW", help=count)
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="the estimate's seed")
    add_input_options(parser)


def _plan(choices: Any) -> None:
    parser = _command(choices, planning.plan, "--example team --start 2027-01-04")
    add = parser.add_argument
    _choice(parser, "--goal", PLAN_GOALS)
    parser.set_defaults(goal=None)  # So that an earlier plan's goal can count.
    drift = "how far estimates go wrong together; by default 40%% for single ones, and else 0"
    add("--drift", metavar="SHARE", help=drift)
    add("--as-listed", action="store_true", help="keep each person's rows in the table's order")
    since = "an earlier plan: compare with it, stay close to it, and reuse its options"
    add("--since", metavar="JSON", help=since)
    add("--full", action="store_true", help="list every job and person, however many")
    add("--html", metavar="OUT", help="also write a page to send to the team")
    add("--plot", metavar="OUT", help="also draw the chart, as .svg, .png or .pdf")
    add("-o", "--output", metavar="OUT", help="also write a .xlsx, a .csv, or a .json for --since")
    _work_options(parser, "scale the search's budget of work")
    add("--seed", type=int, default=0, metavar="S", help="for the search and the forecast")
    planning.add_plan_options(parser)
    add_input_options(parser)


def _check(choices: Any) -> None:
    add_reading_options(_command(choices, commands.check, "--example project"))


def _schedule(choices: Any) -> None:
    parser = _command(choices, commands.schedule, "--example --method robust --time-limit 10")
    _choice(parser, "--method", dm.METHODS)
    _choice(parser, "--tie-breaker", dm.TIE_BREAKERS)
    parser.add_argument("--time-limit", type=float, metavar="S", help="seconds to search")
    parser.add_argument("-o", "--output", metavar="OUT", help="also write a .csv, .xlsx or .json")
    _work_options(parser)
    add_input_options(parser)


def _evaluate(choices: Any) -> None:
    example = "--example 2009-example-2 --order J5,J1,J2,J3,J4"
    parser = _command(choices, commands.evaluate, example)
    order = "names between commas; by default, the table's row order"
    parser.add_argument("--order", metavar="NAMES", help=order)
    actual = "the column of durations that came about, for the order's cost and relative error"
    parser.add_argument("--actual", metavar="HEADER", help=actual)
    _work_options(parser)
    add_input_options(parser)


def _cuts(choices: Any) -> None:
    parser = _command(choices, commands.cuts, "--example --steps 5")
    parser.add_argument("--steps", type=int, default=10, metavar="N", help="10 by default")
    add_input_options(parser)


def _orders(choices: Any) -> None:
    parser = _command(choices, commands.orders, "--example --first 3")
    first = "how many (10 by default)"
    parser.add_argument("-n", "--first", type=int, default=10, metavar="N", help=first)
    add_input_options(parser)


def _draw(choices: Any) -> None:
    parser = _command(choices, commands.draw, "--example --method advised -o workshop.svg")
    add = parser.add_argument
    output = "a .svg, .png or .pdf file; for a graph also .dot, .graphml or .tex"
    add("-o", "--output", required=True, metavar="OUT", help=output)
    views = f"{', '.join(viz.VIEWS)}; by default reduced, or compact where that would be a tangle"
    add("--view", metavar="VIEW", help=views)
    add("--plain", action="store_true", help="for a paper: names alone, and no caption or title")
    add("--direction", metavar="WAY", help="down or right: the way in which a graph runs")
    add("--monochrome", action="store_true", help="no colour")
    order = parser.add_mutually_exclusive_group().add_argument
    order("--order", metavar="NAMES", help="the order to show: names between commas")
    order("--method", metavar="M", help="or a method's order, or the advised one")
    law = "how durations spread, for --method, the timeline and the scorecard"
    add("--law", metavar="L", help=law)
    add("--component", metavar="K", help="only this component: its number, or else one of its jobs")
    add("--around", metavar="NAME", help="only this job and its neighbours")
    add("--every-job", action="store_true", help="draw a large graph whole, not as a summary")
    seconds = f"seconds for the layout; {LAYOUT_SECONDS} by default"
    add("--time-limit", type=float, default=LAYOUT_SECONDS, metavar="S", help=seconds)
    add_input_options(parser)


def _generate(choices: Any) -> None:
    parser = _command(choices, research.generate, "--jobs 100 --delta 25 -o random.csv")
    add = parser.add_argument
    add("--jobs", type=int, required=True, metavar="N", help="how many")
    add("--delta", type=float, metavar="D", help="the half-width of the ranges, in percent")
    _choice(parser, "--family", dm.FAMILIES)
    add("--shape", metavar="SHAPE", help=f"add dependencies: {', '.join(SHAPES)}")
    add("--seed", type=int, default=0, metavar="S", help="0 by default")
    add("--actual", action="store_true", help="add a column of the durations that come about")
    add("-o", "--output", metavar="OUT", help="a .csv, .xlsx or .json file; else standard output")


def _experiment(choices: Any) -> None:
    parser = _command(choices, research.experiment, "2011 --runs 10 -o rerun.csv --plot rerun.svg")
    add = parser.add_argument
    add("name", metavar="NAME", help=", ".join(dm.EXPERIMENTS))
    add("--full", action="store_true", help="every row, and not just a quick selection")
    add("--jobs", nargs="+", metavar="N", help="sizes of your own, as in 20,50")
    add("--delta", nargs="+", metavar="D", help="half-widths of your own, in percent")
    add("--family", metavar="F", help=f"draw from this alone: {', '.join(dm.FAMILIES)}")
    add("--methods", nargs="+", metavar="M", help="more methods, as in mid-point,robust")
    add("--runs", type=int, metavar="N", help="the instances in each row")
    add("--per-run", action="store_true", help="as CSV or JSON, each method's error in each run")
    add("--workers", type=int, default=1, metavar="N", help="processes; the results are the same")
    add("--seed", type=int, default=0, metavar="S", help="0 by default")
    add("--timed", action="store_true", help="fill in our seconds per instance")
    add("-o", "--output", "--csv", metavar="OUT", help="a .csv or .tex file, saved after every row")
    add("--plot", metavar="OUT", help="a .svg, .png or .pdf file")
    add("--paired", action="store_true", help="plot the first method's error less each other's")
    add("--plain", action="store_true", help="for a paper: the plot has no title")
