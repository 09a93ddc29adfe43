"""The commands that make instances and rerun experiments. A docstring is its command's help."""

import json
import sys
from argparse import Namespace

import dominance as dm
import viz
from dominance.base.files import write_whole
from dominance.cli.commands import format_of, picked, print_result, save
from dominance.cli.workers import worker_pool
from dominance.model.checks import checked_whole
from dominance.tables.writing import FORMATS, jobs_bytes
from viz.plots.catalog import PICTURES, picture_of
from viz.terminal import progress_bar, say

#: On Windows a process pool takes no more than 61.
_MOST_WORKERS = 60


def generate(args: Namespace) -> None:
    """Make a table of random jobs, for tests and experiments."""
    form = format_of(args.output, FORMATS)
    jobs = dm.generate(args.jobs, args.delta, args.family, args.seed, shape=args.shape)
    extra = {"actual": dm.actual_durations(jobs, args.family, args.seed)} if args.actual else {}
    if form:
        save(args.output, jobs_bytes(jobs, form, extra))
    if args.json or not form:
        sys.stdout.buffer.write(jobs_bytes(jobs, "json" if args.json else "csv", extra))


def experiment(args: Namespace) -> None:
    """Rerun a research paper's experiment, or compare all methods on random jobs."""
    workers = checked_whole("The number of workers", args.workers, 1, _MOST_WORKERS)
    picture = format_of(args.plot, PICTURES)
    if args.plain and picture is None:
        raise dm.InputError("--plain is for a plot. Add --plot OUT.")
    form = format_of(args.output, ["csv", "tex"])
    if args.per_run and form == "tex":
        raise dm.InputError("--per-run gives records, and no table for LaTeX. Write a .csv file.")
    if args.paired and picture is None:
        raise dm.InputError("--paired is for a plot. Add --plot OUT.")
    design = dm.EXPERIMENTS.get(args.name)
    if args.paired and design and len(design.methods) == 1 and not args.methods:
        raise dm.InputError("--paired takes two methods. Add one with --methods.")
    so_far: dm.Experiment | None = None

    def keep(result: dm.Experiment) -> None:
        nonlocal so_far
        so_far = result
        if args.output is not None:
            text = result.to_latex() if form == "tex" else result.to_csv(args.per_run)
            write_whole(args.output, text.encode())

    options = picked(args, "full", "family", "runs", "seed", "timed")
    options["jobs"] = _numbers("--jobs", args.jobs, int)
    options["deltas"] = _numbers("--delta", args.delta, float)
    options["methods"] = args.methods and _words(args.methods)
    try:
        with worker_pool(workers) as executor, progress_bar() as progress:
            dm.experiment(args.name, executor=executor, progress=progress, keep=keep, **options)
    finally:  # An interrupted run shows and saves what it finished.
        if so_far is not None:
            if args.output is not None:
                say(f"Wrote {args.output}.")
            if picture:
                look = {"plain": args.plain, "paired": args.paired}
                save(args.plot, picture_of(viz.plot_experiment, so_far, picture, **look).content)
            _print_experiment(so_far, args)


def _print_experiment(result: dm.Experiment, args: Namespace) -> None:
    """Print the runs if they are asked for and go to no file, or as JSON. Else the result."""
    if args.per_run and args.json:
        print(json.dumps(result.to_records(per_run=True), allow_nan=False))
    elif args.per_run and args.output is None:
        sys.stdout.buffer.write(result.to_csv(per_run=True).encode())
    else:
        print_result(result, args)


def _words(texts: list[str]) -> list[str]:
    return [word for word in ",".join(texts).split(",") if word]


def _numbers(flag: str, texts: list[str] | None, kind: type[int | float]) -> list[float] | None:
    """Read numbers that stand between commas or spaces."""
    if texts is None:
        return None
    try:
        return [kind(word) for word in _words(texts)]
    except ValueError:
        raise dm.InputError(
            f"{flag} takes numbers, as in 20,50, not '{' '.join(texts)}'."
        ) from None
