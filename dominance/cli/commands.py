"""What each command does. Its docstring is its help."""

import json
from argparse import Namespace

import dominance as dm
import viz
from dominance.cli.inputs import load_jobs, split_names
from dominance.results import Result
from dominance.tables.files import check_output, write_whole
from viz.terminal import progress_bar, show

__all__ = ["draw", "evaluate", "orders", "report", "schedule"]


def report(args: Namespace) -> None:
    """Say which order to run, why, and how much of it is settled."""
    jobs = load_jobs(args)
    with progress_bar() as progress:
        result = dm.analyze(
            jobs, count=args.count, effort=args.effort, seed=args.seed, progress=progress
        )
    _print(result, args)


def orders(args: Namespace) -> None:
    """List the first orders that could be the best: the minimal dominant set."""
    _print(dm.first_orders(load_jobs(args), args.first), args)


def schedule(args: Namespace) -> None:
    """Order the jobs by one method."""
    _print(dm.schedule(load_jobs(args), args.method, args.tie_breaker), args)


def evaluate(args: Namespace) -> None:
    """Say how good one order is."""
    jobs = load_jobs(args)
    order = jobs.names if args.order is None else split_names(args.order, jobs)
    _print(dm.evaluate(jobs, order), args)


def draw(args: Namespace) -> None:
    """Draw which jobs belong before which."""
    check_output(args.output, ["dot"], args.file)
    write_whole(args.output, viz.to_dot(load_jobs(args), args.view).encode())


def _print(result: Result, args: Namespace) -> None:
    if args.json:
        print(json.dumps(result.to_dict(), allow_nan=False))
    else:
        show(result.passages())
