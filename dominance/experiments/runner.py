"""Running an experiment, here or on any executor."""

import time
import zlib
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import closing
from functools import partial

from dominance.checks import checked_whole
from dominance.errors import check_choice
from dominance.experiments.designs import EXPERIMENTS, Series
from dominance.experiments.figures import figure_of
from dominance.experiments.generators import generate
from dominance.experiments.outcome import Experiment, Row
from dominance.progress import Meter, Progress, silent

__all__ = ["experiment"]


def experiment(
    name: str,
    *,
    full: bool = False,
    runs: int | None = None,
    seed: int = 0,
    timed: bool = False,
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
    runs : int, optional
        The instances in each row.
    seed : int
    timed : bool
        Fill in the seconds per instance: the one figure that differs from run to run.
    executor : concurrent.futures.Executor, optional
        Runs the rows in parallel. The results do not depend on it.
    progress : function, optional
        Called with the share done and a few words.
    keep : function, optional
        Called with the result so far after each row, so that an interruption loses none.

    Examples
    --------
    >>> experiment("2011", runs=2).rows[0].figures["sm"]
    Figure(value=0.0, stderr=0.0, paper='0.000000', matches=True)
    """
    check_choice("experiment", name, EXPERIMENTS)
    design, seed = EXPERIMENTS[name], checked_whole("The seed", seed)
    runs = design.runs if runs is None else checked_whole("The number of runs", runs, 2, 100_000)
    chosen = [series for series in design.series() if full or design.quick(series)]
    notes = list(design.notes)
    if "seconds" in design.columns and not timed:
        notes.append(
            "Our seconds are left out, so that the output repeats exactly; --timed adds them."
        )

    done: dict[int, Row] = {}
    meter = Meter(progress, design.title, len(chosen))
    with closing(_finished(partial(_row, name, runs, seed, timed), chosen, executor)) as rows:
        for number, row in rows:
            done[number] = row
            ordered = [done[key] for key in sorted(done)]
            result = Experiment(name, runs, seed, len(done) == len(chosen), ordered, notes)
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


def _row(name: str, runs: int, seed: int, timed: bool, series: Series) -> Row:
    """An instance's seed comes from its series and its number, and from nothing else."""
    design, trials = EXPERIMENTS[name], []
    for run in range(runs):
        own = zlib.crc32(f"{seed} {series.family} {series.jobs} {series.delta:g} {run}".encode())
        jobs, start = generate(series.jobs, series.delta, series.family, own), time.process_time()
        trials.append(design.trial(jobs, series.family, own))
        trials[-1] |= {"seconds": time.process_time() - start} if timed else {}
    figures = {
        key: figure_of(
            [t[key] for t in trials if key in t], statistic, series.paper.get(key) or None
        )
        for key, (_, statistic) in design.columns.items()
    }
    return Row(series.family, series.jobs, series.delta, figures)
