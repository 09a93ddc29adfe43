"""What each command does. Its docstring is its help."""

import json
import re
from argparse import Namespace
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import dominance as dm
import viz
from dominance.base.commands import flags, quoted
from dominance.base.files import check_output, write_whole
from dominance.base.results import Result
from dominance.cli import inputs
from dominance.examples import example_path
from dominance.graph.relation import relation_of
from dominance.methods.catalog import our_names
from dominance.model.forecasting import assumption
from dominance.model.laws import law_for
from dominance.tables.writing import FORMATS, table_bytes
from viz.drawing import formats_of
from viz.plots.catalog import shows
from viz.terminal import progress_bar, say, show


def report(args: Namespace) -> None:
    """Recommend an order for one person or machine, and say how good it is."""
    page = format_of(args.html, ("html", "htm"), args.file)
    form = format_of(args.output, FORMATS, args.file)
    jobs = inputs.load_jobs(args, tell=args.json)
    settings = picked(args, "goal", "law", "count", "effort", "seed")
    with progress_bar() as progress:
        result = dm.analyze(jobs, progress=progress, **settings)
    if form:
        score = result.advice.score
        proven = None if score is None else score.proven_optimal
        facts = {"method": result.advice.method, "goal": args.goal, "proven_optimal": proven}
        save(args.output, table_bytes(jobs, form, result.advice.order, facts, args.law))
    if page:
        title = (name := inputs.source_name(args)) and f"The order for {name}"
        save(args.html, viz.to_html(result, title).encode())
    options = {"details": args.details, "full": args.full, "plan_command": _plan_command(args)}
    print_result(result, args, source=inputs.source_name(args), **options)


def check(args: Namespace) -> None:
    """Show how each column, row and dependency of a table is read, and why."""
    if args.file is not None:
        print_result(dm.check(args.file, **inputs.reading_options(args)), args)
        return
    with example_path(args.example) as path:
        reading = dm.check(path, **inputs.reading_options(args))
    command = f"dominance report --example {args.example}"
    print_result(replace(reading, source=args.example, command=command), args)


def orders(args: Namespace) -> None:
    """List orders that could turn out to be the best, depending on the durations."""
    print_result(dm.first_orders(inputs.load_jobs(args), args.first), args)


def schedule(args: Namespace) -> None:
    """Order the jobs by a method that you choose."""
    form = format_of(args.output, FORMATS, args.file)
    jobs = inputs.load_jobs(args)
    settings = picked(args, "method", "tie_breaker", "time_limit", "law", "effort")
    with progress_bar() as progress:
        result = dm.schedule(jobs, progress=progress, **settings)
    if form:
        save(args.output, table_bytes(jobs, form, result.order, result.to_dict(), args.law))
        say(assumption(law_for(jobs, args.law)))
    print_result(result, args)


def evaluate(args: Namespace) -> None:
    """Say how good an order of your own is, and when each job would be done."""
    if args.actual is None:
        jobs, actual = inputs.load_jobs(args), None
    else:
        jobs, actual = inputs.load_with_actual(args)
    order = jobs.names if args.order is None else inputs.split_names(args.order, jobs)
    settings = picked(args, "law", "effort")
    with progress_bar() as progress:
        result = dm.evaluate(jobs, order, actual=actual, progress=progress, **settings)
    print_result(result, args)


def cuts(args: Namespace) -> None:
    """Show how much of the order narrower ranges would decide."""
    print_result(dm.mu_by_cut(inputs.load_jobs(args), args.steps), args)


def draw(args: Namespace) -> None:
    """Draw a graph of which jobs belong before which, a timeline or another plot."""
    check_output(args.output, formats_of(args.view), args.file)
    jobs = inputs.load_jobs(args)
    order = None if args.order is None else inputs.split_names(args.order, jobs)
    if args.method is not None and args.method.casefold() == "advised":
        order = dm.advise(jobs, law=args.law).order
    elif args.method is not None:
        our_names(args.method, "midpoint", ["advised", *dm.METHODS])  # Its message lists both.
        order = dm.schedule(jobs, args.method, law=args.law).order
    component = None if args.component is None else _component(args.component, jobs)
    around = None if args.around is None else inputs.name_of(args.around, jobs)
    # A view that shows no law refuses one, but with --method the law has served the order.
    law = args.law if args.method is None or shows(args.view, "law") else None
    look = picked(args, "time_limit", "plain", "every_job", "direction", "monochrome")
    part: dict[str, Any] = {"component": component, "around": around}
    drawing = viz.draw(jobs, args.output, args.view, order=order, law=law, **part, **look)
    for note in (*drawing.notes, f"Wrote {args.output}."):
        say(note)
    if args.json:
        print(json.dumps({"path": args.output, "notes": drawing.notes}))


def _plan_command(args: Namespace) -> str:
    """Return the command that plans the same table, read and revised in the same way."""
    source = f"--example {args.example}" if args.file is None else quoted(args.file)
    changes = picked(args, "done", "narrow", "revise", "cut")
    return f"dominance plan {source} {flags(inputs.reading_options(args) | changes)}".strip()


def picked(args: Namespace, *keys: str) -> dict[str, Any]:
    """Return some options as keyword arguments, for a function that calls them the same."""
    return {key: vars(args)[key] for key in keys}


def format_of(path: str | None, formats: Collection[str], source: str | None = None) -> str | None:
    """Check an output before any work is done, and return its format if it was given."""
    return None if path is None else check_output(path, formats, source)


def _component(text: str, jobs: dm.Instance) -> int | str:
    """Read --component as a component's number if there is one, and else as a job."""
    name = inputs.name_of(text, jobs)
    if not re.fullmatch(r"\d{1,100}", text):  # int() refuses thousands of digits.
        return name
    number, relation = int(text), relation_of(jobs)
    if name not in jobs:
        return number
    if not 1 <= number < len(relation.component_bounds):
        return name
    of_job = int(relation.component[jobs.rows_of([name])[0]]) + 1
    if of_job != number:
        say(f"Drawing component number {number}. For job '{text}', use --component {of_job}.")
    return number


def print_result(result: Result, args: Namespace, **wording: Any) -> None:
    """Print a result in words, or as JSON and nothing else."""
    if args.json:
        print(json.dumps(result.to_dict(), allow_nan=False))
    else:
        show(result.passages(**wording))


def save(path: str, content: bytes) -> None:
    """Write a file, and say so."""
    write_whole(path, content)
    say(f"Wrote {path}.")
