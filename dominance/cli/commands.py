"""What each command does. Its docstring is its help."""

import json
from argparse import Namespace

import dominance as dm
import viz
from dominance.cli.inputs import load_jobs
from dominance.results import Result
from dominance.tables.files import check_output, write_whole
from viz.terminal import show

__all__ = ["draw", "report", "schedule"]


def report(args: Namespace) -> None:
    """Say which order to run, why, and how much of it is settled."""
    _print(dm.analyze(load_jobs(args)), args)


def schedule(args: Namespace) -> None:
    """Order the jobs by one method."""
    _print(dm.schedule(load_jobs(args), args.method, args.tie_breaker), args)


def draw(args: Namespace) -> None:
    """Draw which jobs belong before which."""
    check_output(args.output, ["dot"], args.file)
    write_whole(args.output, viz.to_dot(load_jobs(args), args.view).encode())


def _print(result: Result, args: Namespace) -> None:
    if args.json:
        print(json.dumps(result.to_dict(), allow_nan=False))
    else:
        show(result.sections())
