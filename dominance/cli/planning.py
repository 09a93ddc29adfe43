"""The command that plans for a team. Its docstring is its help."""

from argparse import ArgumentParser, Namespace

import dominance as dm
import viz
from dominance.base.files import check_output
from dominance.cli.commands import print_result, save
from dominance.cli.inputs import load_jobs, source_name, tell_notes
from dominance.model.drift import USUAL_SPREAD
from dominance.model.origin import OWN_DATES
from dominance.tables.writing import FORMATS
from dominance.team.forecast.remarks import for_a_plan
from dominance.team.output.files import plan_bytes
from dominance.team.problem.calendar import checked_workdays
from dominance.team.problem.people import UNOWNED
from dominance.team.problem.work import away_from_text
from dominance.team.timing.queues import AS_LISTED
from viz.plots.catalog import PICTURES, picture_of
from viz.terminal import progress_bar, show


def add_plan_options(parser: ArgumentParser) -> None:
    """Add the options for the team and the calendar."""
    add = parser.add_argument_group("the team and the calendar").add_argument
    add("--people", metavar="WHO", help="how many, any, or names as in Ana=50%%,Dev=3,Client=any")
    add("--unowned", choices=UNOWNED, help="who does a job with no owner; anyone by default")
    add("--own-dates", choices=OWN_DATES, help="forecast the table's schedule, or plan freely")
    add("--start", metavar="DATE", help="the first day, as in 2027-01-04; by default today")
    add("--workdays", metavar="DAYS", help="as in Sun-Thu; by default Mon-Fri")
    add("--holidays", action="append", metavar="LIST", help="countries and dates: DE-BY,2027-01-06")
    add("--away", action="append", metavar="NAME=FIRST..LAST", help="someone's days off")


def plan(args: Namespace) -> None:
    """Give each person a queue with dates, and say whether the due dates will hold."""
    outputs = {"plot": PICTURES, "html": ("html", "htm"), "output": FORMATS}
    paths = {key: path for key in outputs if (path := vars(args)[key]) is not None}
    forms = {key: check_output(path, outputs[key], args.file) for key, path in paths.items()}
    workdays = checked_workdays(args.workdays)
    if workdays and args.file is not None:  # It is also the length of a week in the table.
        if args.days_per_week not in (None, sum(workdays)):
            raise dm.InputError(
                f"--workdays has {sum(workdays)} days, but --days-per-week is {args.days_per_week}."
            )
        args.days_per_week = sum(workdays)
    jobs = load_jobs(args, tell=False, usual_spread=USUAL_SPREAD)
    if args.json:
        tell_notes(for_a_plan(jobs.notes), for_a_plan(jobs.warnings))
    with progress_bar() as progress:
        result = dm.plan(
            jobs,
            people=args.people,
            unowned=args.unowned,
            goal=args.goal,
            drift=args.drift,
            start=args.start,
            workdays=args.workdays,
            holidays=",".join(args.holidays) if args.holidays else None,
            away=away_from_text(args.away or []),
            queues=AS_LISTED if args.as_listed else None,
            own_dates=args.own_dates,
            since=args.since,
            law=args.law,
            effort=args.effort,
            seed=args.seed,
            progress=progress,
        )
    # All is made before anything is written, and the plan comes last: it may replace --since.
    contents = {key: _content(result, key, form) for key, form in forms.items()}
    for key, content in contents.items():
        save(paths[key], content)
    if args.json:
        print_result(result, args)
    else:
        show(result.passages(source_name(args), full=args.full))


def _content(result: dm.TeamPlan, key: str, form: str) -> bytes:
    if key == "plot":
        return picture_of(viz.plot_plan, result, form).content
    return viz.to_html(result, None).encode() if key == "html" else plan_bytes(result, form)
