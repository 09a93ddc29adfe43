"""Running an experiment, here or on any executor."""

import zlib
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import closing
from functools import partial

from dominance.base.errors import InputError, check_choice
from dominance.base.highs import thread_seconds
from dominance.base.progress import Meter, Progress, silent
from dominance.experiments.designs import EXPERIMENTS, Design, Series
from dominance.experiments.figures import figure_of
from dominance.experiments.generators import generate
from dominance.experiments.grids import chosen_series
from dominance.experiments.outcome import Experiment, Row
from dominance.experiments.own_methods import Heuristic, checked_methods, own_rows
from dominance.model.checks import check_type, checked_progress, checked_whole

__all__ = ["experiment"]


def experiment(
    name: str,
    *,
    full: bool = False,
    jobs: Iterable[int] | None = None,
    deltas: Iterable[float] | None = None,
    family: str | None = None,
    runs: int | None = None,
    seed: int = 0,
    timed: bool = False,
    methods: Mapping[str, Heuristic] | None = None,
    executor: Executor | None = None,
    progress: Progress = silent,
    keep: Callable[[Experiment], None] | None = None,
) -> Experiment:
    """Rerun a paper's tables, or measure each method's loss against μ.

    Parameters
    ----------
    name : {"2009", "2011", "2019", "advice"}
    full : bool
        Every row, and not just a quick selection. A row's figures are the same either way.
    jobs, deltas : sequence of numbers, optional
        A grid of your own: the sizes, and the half-widths in percent.
    family : str, optional
        A key of `FAMILIES`, to draw from that alone.
    runs : int, optional
        The instances in each row.
    seed : int
        The same seed gives the same instances.
    timed : bool
        Fill in the processor seconds per instance: the one figure that differs from run to run.
    methods : mapping of str to function, optional
        Your own heuristics, each from an `Instance` to an order of its names or a `Schedule`.
        They get the same instances and durations as ours. Each adds a figure under its name: the
        mean Δ in the paper's unit, or in ``advice`` the loss on average.
    executor : concurrent.futures.Executor, optional
        Runs the rows in parallel. The results do not depend on it.
    progress : function, optional
        Called with the share done and a few words.
    keep : function, optional
        Called with the result so far after each row, so that an interruption loses none.

    Returns
    -------
    Experiment
        What makes a figure match the paper's is derived in docs/algorithms/reruns.md.

    Examples
    --------
    >>> experiment("2011", runs=2).rows[0].figures["sm"]
    Figure(value=0.0, stderr=0.0, paper='0.000000', matches=True)
    >>> result = experiment("2011", runs=2, methods={"as listed": lambda jobs: jobs.names})
    >>> figures = result.rows[-1].figures
    >>> figures["as listed"].value > 10 * figures["sm"].value
    True
    """
    progress = checked_progress(progress)
    check_type("keep", keep, Callable | None, "a function")
    if executor is not None and not hasattr(executor, "submit"):  # Not all derive from Executor.
        raise InputError(f"executor must be an Executor, not {type(executor).__name__}.")
    check_choice("experiment", name, EXPERIMENTS)
    design, seed = EXPERIMENTS[name], checked_whole("The seed", seed)
    runs = design.runs if runs is None else checked_whole("The number of runs", runs, 2, 100_000)
    methods = checked_methods(methods, design, executor)
    chosen = chosen_series(design, full, family, jobs, deltas)
    notes = list(design.notes)
    if "seconds" in design.columns and not timed:
        notes.append(
            "Our seconds are left out, so that the output repeats exactly; --timed adds them."
        )

    done: dict[int, Row] = {}
    meter = Meter(progress, design.title, len(chosen))
    work = partial(_row, name, runs, seed, timed, methods)
    with closing(_finished(work, chosen, executor)) as rows:
        for number, row in rows:
            done[number] = row
            ordered = [done[key] for key in sorted(done)]
            complete = len(done) == len(chosen)
            result = Experiment(name, runs, seed, complete, ordered, notes, list(methods))
            if keep:
                keep(result)
            meter.advance()
    return result


def _finished(
    work: Callable[[Series], Row], chosen: Sequence[Series], executor: Executor | None
) -> Generator[tuple[int, Row], None, None]:
    """Yield the rows as they finish, each with its number. Closing cancels the rest."""
    if executor is None:
        yield from enumerate(map(work, chosen))
        return
    futures = {executor.submit(work, series): number for number, series in enumerate(chosen)}
    try:
        for future in as_completed(futures):
            yield futures[future], future.result()
    finally:
        for future in futures:
            future.cancel()


def _row(
    name: str, runs: int, seed: int, timed: bool, methods: Mapping[str, Heuristic], series: Series
) -> Row:
    """Measure the instances of one series, and sum each column up."""
    design = EXPERIMENTS[name]
    samples: dict[str, list[float]] = defaultdict(list)
    for run in range(runs):
        # An instance's seed comes from its series and its number, and from nothing else.
        label = f"{seed} {series.family} {series.jobs} {series.delta:g} {run}"
        for key, value in _trial(design, series, zlib.crc32(label.encode()), methods).items():
            samples[key].append(value)
    if not timed and "seconds" in design.columns:
        del samples["seconds"]

    figures = {
        key: figure_of(samples[key], statistic, series.paper.get(key) or None)
        for key, (_, statistic) in design.columns.items()
    }
    figures |= {key: figure_of(samples[key], "mean", None) for key in methods}
    return Row(series.family, series.jobs, series.delta, figures)


def _trial(
    design: Design, series: Series, seed: int, methods: Mapping[str, Heuristic]
) -> dict[str, float]:
    """Measure one instance. The seconds are those of our own work on this thread alone."""
    jobs = generate(series.jobs, series.delta, series.family, seed)
    start = thread_seconds()
    found = design.trial(jobs, series.family, seed)
    if "seconds" in design.columns:
        found["seconds"] = thread_seconds() - start
    for name, function in methods.items():
        rows = own_rows(name, function, series, seed)
        found[name] = design.yardstick.loss(jobs, rows, series.family, seed)
    return found
