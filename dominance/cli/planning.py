"""The command that plans for a team. Its docstring is its help."""

import sys
from argparse import Namespace
from itertools import chain
from typing import Any

import dominance as dm
import viz
from dominance.base.files import check_output, is_source
from dominance.base.text import short
from dominance.cli import inputs
from dominance.cli.commands import picked, print_result, save
from dominance.model.drift import USUAL_SPREAD
from dominance.tables.cells.owners import key_of, stands_for
from dominance.tables.writing import FORMATS
from dominance.team.forecast.remarks import for_a_plan
from dominance.team.output.files import plan_bytes
from dominance.team.problem.calendar import checked_workdays
from dominance.team.problem.work import team_of
from dominance.team.timing.queues import AS_LISTED
from dominance.team.weekly.stored import CLEARED, StoredPlan, reusing
from viz.fonts import missing_letters
from viz.plots.catalog import PICTURES, picture_of
from viz.terminal import progress_bar, say, show


def plan(args: Namespace) -> None:
    """Plan who does which job and when, with the chance of meeting each due date."""
    outputs = {"plot": PICTURES, "html": ("html", "htm"), "output": FORMATS}
    paths = {key: path for key in outputs if (path := vars(args)[key]) is not None}
    forms = {key: check_output(path, outputs[key], args.file) for key, path in paths.items()}
    earlier = None if args.since is None else StoredPlan(args.since)
    jobs = _jobs(args, earlier)
    if args.json:
        inputs.tell_notes(for_a_plan(jobs.notes), for_a_plan(jobs.warnings))
    with progress_bar() as progress:
        result = dm.plan(
            jobs,
            holidays=",".join(args.holidays) if args.holidays else None,
            owners=_assigned(args, jobs, earlier),
            due=_by_job(args.move_due, jobs, "--move-due takes JOB=DATE or JOB=none"),
            drop=[name for text in args.drop or () for name in inputs.split_names(text, jobs)],
            queues=AS_LISTED if args.as_listed else None,
            since=earlier,
            progress=progress,
            **picked(args, "people", "unowned", "start", "workdays", "away", "own_dates"),
            **picked(args, "goal", "target", "remedies", "drift", "law", "effort", "seed"),
        )
    # All is made before anything is written.
    contents = {paths[key]: _content(result, key, form) for key, form in forms.items()}
    # The earlier plan is replaced last, so that the command can be run again after any failure.
    replacing = [path for path in contents if earlier and is_source(path, args.since)]
    for path, content in contents.items():
        if path not in replacing:
            save(path, content)
    if forms.get("plot") in ("png", "pdf"):
        inputs.tell_notes(missing_letters([*result.order, *result.queues]), warnings=())
    try:
        if args.json:
            print_result(result, args)
        else:
            show(result.passages(inputs.source_name(args), full=args.full))
        sys.stdout.flush()
    except OSError:
        for path in replacing:
            say(f"{path} was not replaced, since the output was cut off.")
        raise
    for path in replacing:
        save(path, contents[path])


def _jobs(args: Namespace, earlier: StoredPlan | None) -> dm.Instance:
    """Read the table, with the earlier plan's options for those that are not given."""
    keys = [*(dm.read.__kwdefaults__ or ()), "workdays"] if args.file else []
    # For a column, "none" is a choice of its own: it is then not looked for.
    own_choices = [key for key in inputs.COLUMN_OPTIONS if vars(args)[key] == CLEARED]
    given = {key: vars(args)[key] for key in keys if key not in own_choices}
    with reusing(given, earlier) as options:
        # The working days are also the length of a week in the table.
        if workdays := checked_workdays(options.get("workdays")):
            if (days := options["days_per_week"]) not in (None, sum(workdays)):
                raise dm.InputError(
                    f"--workdays has {sum(workdays)} days, but --days-per-week is {days}."
                )
            options["days_per_week"] = sum(workdays)
        return inputs.load_jobs(
            Namespace(**vars(args) | options), tell=False, usual_spread=USUAL_SPREAD
        )


def _by_job(texts: list[str] | None, jobs: dm.Instance, usage: str) -> dict[str, str | None]:
    """Read each JOB=VALUE. Of two values for one job the later counts, as with other options."""
    values = {}
    for text in texts or ():
        label, _, value = (part.strip() for part in text.rpartition("="))
        if not (label and value):
            raise dm.InputError(f"{usage}, not '{short(text, 80)}'.")
        values[inputs.name_of(label, jobs)] = None if value.casefold() == CLEARED else value
    return values


def _assigned(args: Namespace, jobs: dm.Instance, earlier: StoredPlan | None) -> dict[str, Any]:
    """Read --assign. Only somebody who is known may get a job, or a typo would add to the team."""
    if owners := _by_job(args.assign, jobs, "--assign takes JOB=WHO"):
        with reusing({"people": args.people}, earlier) as options:
            team = team_of(jobs, options["people"], "anyone")
        # These have only finished jobs, or have a queue in a written plan.
        cells = {*jobs.origin.owners, *(job.people for job in jobs.tracked)}
        others = {key_of(name) for cell in cells for name in team.names_in(cell)}
        for name in chain.from_iterable(map(team.names_in, owners.values())):
            if key_of(name) not in others and not stands_for(name, "everyone"):
                team.members(name, "--assign", " To add somebody, name them in --people too.")
    return owners


def _content(result: dm.TeamPlan, key: str, form: str) -> bytes:
    if key == "plot":
        return picture_of(viz.plot_plan, result, form).content
    return viz.to_html(result, None).encode() if key == "html" else plan_bytes(result, form)
