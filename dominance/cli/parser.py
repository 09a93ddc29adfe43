"""The commands and their options."""

import argparse
import re
from collections.abc import Callable
from typing import Any, NoReturn

import dominance as dm
from dominance.cli import commands, planning, research
from dominance.cli.inputs import add_input_options, add_reading_options
from dominance.cli.options import add_options
from viz.rendering import LAYOUT_SECONDS

Parser = argparse.ArgumentParser

_SHARED = {
    "--law LAW": "how a duration is distributed in its range: uniform, triangular or pert "
    "(default: pert if the table has likely durations, otherwise uniform)",
    "--effort FACTOR": "how much to compute: 4 allows searches four times the usual work",
}
_SEED = {"--seed N": "the seed of the random numbers; the same seed gives the same result"}
_REPORT = {
    "--goal GOAL": "what to keep low: 'expected' cost (the sum of weight times finish time), the "
    "'worst-case' extra cost over the best order in hindsight, or 'balanced' for both",
    "--details": "also compare all methods, and show how stable the order is",
    "--full": "list every job, even if the table is long",
    "--html OUT": "also write the report as a web page, in one .html file",
    "-o --output OUT": "also write the order to a .csv, .xlsx or .json file",
    "--count HOW": "how to count the orders that could be the best: exact, estimate, bounds, or "
    "auto, which is exact if that is quick. With --effort 4, an estimate's error is about half",
}
_PLAN = {
    "--goal GOAL": "what to aim for after the due dates: 'value' (the default) gets short and "
    "important jobs done early, and 'finish' ends the whole project as early as possible",
    "--drift SHARE": "allow for the estimates being all too low or all too high, by multiplying "
    "all durations by one random factor. At 0.4, or 40%, that factor exceeds 1.5 about one time "
    "in six (default: 0.4 for single estimates, 0 for ranges)",
    "--as-listed": "do not reorder: each person does their jobs in the table's order",
    "--since JSON": "a plan saved earlier with -o: show what has changed, keep its queues unless "
    "new ones are clearly better, and reuse its options",
    "--full": "list every job and person, even if there are many",
    "--html OUT": "also write the plan as a web page for the team, in one .html file",
    "--plot OUT": "also draw a Gantt chart, in a .svg, .png or .pdf file",
    "-o --output OUT": "also write the plan to a .csv, .xlsx or .json file; --since needs .json",
}
_TEAM = {
    "--people WHO": "the size of the team, 'any' for no limit, or a list: Ana=50%,Dev=3 means that "
    "Ana works half time and Dev is three people (default: the table's owners, or one person)",
    "--unowned WHO": "who does a job that has no owner: with 'anyone' (the default) the plan picks "
    "a person, and with 'nobody' the job needs none",
    "--own-dates HOW": "for a table with start and finish dates: 'keep' forecasts that schedule, "
    "and 'ignore' plans afresh (default: keep if at least 80% of the open jobs have a start)",
    "--start DATE": "the first day of the plan, as in 2027-01-04 (default: today)",
    "--workdays DAYS": "the working days of the week, as in Sun-Thu (default: Mon-Fri)",
    "--holidays LIST": "days off for all: countries, regions and dates, as in DE-BY,2027-01-06",
    "--away NAME=FIRST..LAST": "one person's days off, as in Ana=2027-01-05..2027-01-06",
}
_DEADLINE = {
    "--target DATE": "try to finish everything by this date, and give the chance of that",
    "--remedies": "look for changes that would make the dates at risk 85% sure",
    "--assign JOB=WHO": "give a job to somebody else, as in Import=Ben",
    "--drop NAMES": "cancel these jobs, separated by commas",
    "--move-due JOB=DATE": "change a job's due date, or remove it with JOB=none",
}
_SCHEDULE = {
    "--method METHOD": f"the rule that chooses the order: {', '.join(dm.METHODS)}. Use stochastic "
    "for the least cost on average, and robust to guard against the worst case",
    "--tie-breaker RULE": "how to order the jobs that the method leaves undecided; midpoint goes "
    f"by the middle of each range, divided by the weight. One of {', '.join(dm.TIE_BREAKERS)}",
    "--time-limit SECONDS": "search for up to this long (default: a fixed amount of work)",
    "-o --output OUT": _REPORT["-o --output OUT"],
}
_EVALUATE = {
    "--order NAMES": "all jobs in order, separated by commas (default: the table's row order)",
    "--actual HEADER": "the column of the durations that the jobs really took; shows what the "
    "order cost, and how much more that is than the best order in hindsight",
}
_DRAW = {
    "--view VIEW": "a graph: full, reduced (no implied arrows; the default) or compact (jobs in "
    "boxes; the default for large pictures). Or a plot: timeline, intervals (duration per weight), "
    "stability (when the order is best), scorecard (all methods) or cuts (as ranges shrink)",
    "--plain": "for a paper: leave out the title, the caption, and a graph's ranges and weights",
    "--direction WAY": "the way in which a graph runs: down or right (default: chosen to fit)",
    "--monochrome": "draw without colour",
    "--law LAW": f"for --method, timeline and scorecard: {_SHARED['--law LAW']}",
    "--component PART": "draw only one group of jobs that compete for the same positions; give "
    "its number, from 1, or the name of one of its jobs",
    "--around NAME": "draw only this job and the jobs directly before and after it",
    "--every-job": "draw every job of a large graph, instead of a summary",
    "--time-limit SECONDS": "draw a summary instead if laying out the graph takes longer",
}
_DRAWN_ORDER = {
    "--order NAMES": "the order to show: all jobs, separated by commas",
    "--method METHOD": "show the order of one of schedule's methods, or 'advised' for report's",
}
_GENERATE = {
    "--delta PERCENT": "how far each range reaches on either side of its middle (default: 25 for "
    "most families)",
    "--family FAMILY": f"which paper's recipe to follow: {', '.join(dm.FAMILIES)}",
    "--shape SHAPE": f"add random dependencies of this shape: {', '.join(dm.SHAPES)}",
    "--actual": "add a column of random actual durations, for evaluate --actual",
    "-o --output OUT": "write a .csv, .xlsx or .json file (default: print CSV)",
}
_EXPERIMENT = {
    "--full": "run every row of the table (default: a quick selection)",
    "--jobs N...": "use these numbers of jobs, as in 20,50",
    "--delta PERCENT...": "use ranges that reach this far on either side of their middle",
    "--family FAMILY": f"make all random instances by this recipe: {', '.join(dm.FAMILIES)}",
    "--methods METHOD...": "also run these methods, as in mid-point,robust",
    "--runs N": "the number of random instances for each row (default: 5 to 50, by experiment)",
    "--per-run": "give each method's error on each instance, as CSV or JSON, instead of averages",
    "--workers N": "the number of processes to run at once; it does not change the results",
    "--timed": "also measure the processor time for each instance",
    "-o --output --csv OUT": "write the table to a .csv or .tex file, saved after every row",
    "--plot OUT": "also plot the results, in a .svg, .png or .pdf file",
    "--paired": "plot the difference between the first method's error and each other method's",
    "--plain": "for a paper: leave out the plot's title",
}


class _Parser(Parser):
    def error(self, message: str) -> NoReturn:
        message = message.replace("invalid int value:", "expected a whole number, not")
        message = re.sub(r"invalid \w+ value:", "expected a number such as 0.5, not", message)
        message = re.sub("one of the arguments FILE.*", "name a FILE, or use --example", message)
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
        epilog="Try 'dominance report --example'. For options, see 'dominance COMMAND --help'.",
    )
    parser.add_argument("--version", action="version", version=f"dominance {dm.__version__}")
    choices = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    _add_table_commands(choices)
    _add_research_commands(choices)
    return parser


def _command(
    choices: Any, run: Callable[[argparse.Namespace], None], example: str, required: str = "FILE"
) -> Parser:
    """Add a command that is named and described by its function."""
    parser: Parser = choices.add_parser(
        run.__name__,
        usage=f"%(prog)s {required} [options]",
        help=run.__doc__,
        description=run.__doc__,
        epilog=f"example:\n  dominance {run.__name__} {example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.set_defaults(run=run)
    add_options(parser, {"--json": "print the result as JSON"})
    return parser


def _add_table_commands(choices: Any) -> None:
    report = _command(choices, commands.report, '--example --done "Conveyor roller"')
    add_options(report, _REPORT | _SHARED | _SEED, goal="balanced", count="auto")
    plan = _command(choices, planning.plan, "--example team --start 2027-01-04")
    add_options(plan, _PLAN | _SHARED | _SEED)  # No default goal, so an earlier plan's can count.
    add_options(plan.add_argument_group("the team and the calendar"), _TEAM)
    add_options(plan.add_argument_group("meeting a deadline"), _DEADLINE)
    add_reading_options(_command(choices, commands.check, "--example project"))
    schedule = _command(choices, commands.schedule, "--example --method robust --time-limit 10")
    add_options(schedule, _SCHEDULE | _SHARED, method="priority", tie_breaker="midpoint")
    example = "--example 2009-example-2 --order J5,J1,J2,J3,J4"
    evaluate = _command(choices, commands.evaluate, example)
    add_options(evaluate, _EVALUATE | _SHARED)
    orders = _command(choices, commands.orders, "--example --first 3")
    add_options(orders, {"-n --first N": "how many orders to list"}, first=10)
    cuts = _command(choices, commands.cuts, "--example --steps 5")
    add_options(cuts, {"--steps N": "in how many steps to shrink the ranges to points"}, steps=10)
    example = "--example --method advised -o workshop.svg"
    draw = _command(choices, commands.draw, example, "FILE -o OUT")
    output = "the file to write: .svg, .png or .pdf, or for a graph also .dot, .graphml or .tex"
    draw.add_argument("-o", "--output", required=True, metavar="OUT", help=output)
    add_options(draw, _DRAW, time_limit=LAYOUT_SECONDS)
    add_options(draw.add_mutually_exclusive_group(), _DRAWN_ORDER)
    for parser in (report, plan, schedule, evaluate, orders, cuts, draw):
        add_input_options(parser)


def _add_research_commands(choices: Any) -> None:
    parser = _command(choices, research.generate, "--jobs 100 --delta 25 -o random.csv", "--jobs N")
    parser.add_argument("--jobs", type=int, required=True, metavar="N", help="the number of jobs")
    add_options(parser, _GENERATE | _SEED, family="2009")
    example = "2011 --runs 10 -o rerun.csv --plot rerun.svg"
    parser = _command(choices, research.experiment, example, "NAME")
    name = "2009, 2011 or 2019 reruns that paper's tables, and 'advice' compares all methods"
    parser.add_argument("name", metavar="NAME", help=name)
    add_options(parser, _EXPERIMENT | _SEED, workers=1)
