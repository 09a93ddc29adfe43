"""Running an experiment, here or on any executor, perhaps with one's own instances and methods."""

import pickle
import zlib
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, ProcessPoolExecutor, wait
from contextlib import closing
from copy import deepcopy
from functools import partial
from itertools import product

from dominance.base.arrays import Ints
from dominance.base.errors import InputError, check_choice
from dominance.base.exact import as_sequence
from dominance.base.highs import thread_seconds
from dominance.base.progress import Meter, Progress, silent
from dominance.base.text import counted, short
from dominance.experiments.designs import EXPERIMENTS, Design, Series
from dominance.experiments.figures import figure_of
from dominance.experiments.generators import FAMILIES, MAX_JOBS, generate
from dominance.experiments.outcome import Experiment, Row
from dominance.methods.catalog import METHODS, Schedule, our_names, same_method, schedule
from dominance.model import checks
from dominance.model.instance import Instance
from dominance.precedence.scenarios import check_feasible

Instances = Mapping[str, Iterable[Instance] | Instance]

Heuristic = Callable[[Instance], Iterable[str] | Schedule]
#: Functions or our methods' names, each under a label; or names alone, which label themselves.
Methods = Mapping[str, Heuristic | str] | list[str] | tuple[str, ...]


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
    methods: Methods | None = None,
    instances: Instances | None = None,
    executor: Executor | None = None,
    progress: Progress = silent,
    keep: Callable[[Experiment], None] | None = None,
) -> Experiment:
    """Rerun a paper's tables, measure each method's loss against μ, or rank your own methods.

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
    methods : mapping of str to function or str, optional
        More methods, each under a label: a function from an `Instance` to an order of its names or
        a `Schedule`, or a name that `schedule` takes. A list of names labels itself. They get the
        same instances and durations as ours. Each adds a figure under its label: the mean Δ in the
        paper's unit, or in ``advice`` the loss on average.
    instances : mapping of str to sequence of Instance, optional
        Your own, in place of a grid, with a row for each label. Each is run once, with durations
        drawn uniformly from its ranges.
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
    progress = checks.checked_progress(progress)
    checks.check_type("keep", keep, Callable | None, "a function")
    if executor is not None and not hasattr(executor, "submit"):  # Not all derive from Executor.
        raise InputError(f"executor must be an Executor, not {type(executor).__name__}.")
    check_choice("experiment", name, EXPERIMENTS)
    design, seed = EXPERIMENTS[name], checks.checked_whole("The seed", seed)
    methods = _checked_methods(methods, design, executor)
    if instances is None:
        runs = design.runs if runs is None else runs
        runs = checks.checked_whole("The number of runs", runs, 2, 100_000)
        chosen = _chosen_series(design, full, family, jobs, deltas)
        notes = [*design.definitions, *design.notes]
    else:
        if full or any(choice is not None for choice in (family, jobs, deltas)):
            raise InputError(
                "Your instances replace the grid. Leave out full, jobs, deltas and family."
            )
        chosen = _own_series(design, instances, runs)
        runs = max(len(series.instances) for series in chosen)
        notes = [*design.definitions, *_notes_on_own(name, chosen)]
    if "seconds" in design.columns and not timed:
        notes.append(
            "Running times are left out, so that the output repeats exactly; --timed adds them."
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


def _chosen_series(
    design: Design,
    full: bool,
    family: str | None,
    jobs: Iterable[int] | None,
    deltas: Iterable[float] | None,
) -> list[Series]:
    """What is not given stays the design's. A point of the paper's grid keeps its figures."""
    listed = design.series()
    if family is not None:
        check_choice("family", family, FAMILIES)
        table = FAMILIES[family].fitted_to or family
        listed = [series for series in listed if series.family == table] or listed
    usual = [series for series in listed if full or design.quick(series)]
    points = [(family or series.family, series.jobs, series.delta) for series in usual]
    if jobs is not None:
        given = as_sequence(jobs, "jobs")
        sizes = [checks.checked_whole("A number of jobs", size, 1, MAX_JOBS) for size in given]
        points = [(kind, size, delta) for size, (kind, _, delta) in product(sizes, points)]
    if deltas is not None:
        given = as_sequence(deltas, "deltas")
        widths = [checks.checked_number("Delta", delta, 0, 100) for delta in given]
        points = [(kind, size, delta) for (kind, size, _), delta in product(points, widths)]
    if not points:
        raise InputError("The grid is empty. Give at least one number of jobs, and one delta.")
    papers = {(series.family, series.jobs, series.delta): series.paper for series in listed}
    return [
        Series(kind, size, delta, papers.get((FAMILIES[kind].fitted_to or kind, size, delta), {}))
        for kind, size, delta in dict.fromkeys(points)
    ]


def _own_series(design: Design, instances: Instances, runs: int | None) -> list[Series]:
    """Make a series of each label's instances. Each is run once, which `runs` may confirm."""
    if not isinstance(instances, Mapping) or not instances:
        raise InputError('Give the instances a label, as in instances={"mine": [jobs, others]}.')
    chosen = []
    for label, given in instances.items():
        checks.checked_label("A label of instances", label)
        place = f"instances['{short(label)}']"
        checks.check_type(place, given, Instance | Iterable, "a list of instances")
        listed = [given] if isinstance(given, Instance) else list(given)
        if not listed:
            raise InputError(f"{place} is empty. Give at least one instance.")
        if runs not in (None, len(listed)):
            raise InputError(
                f"{place} has {counted(len(listed), 'instance')}, and each is run once. Leave out "
                "runs. To draw an instance's durations several times, list it several times."
            )
        for number, jobs in enumerate(listed):
            checks.check_type(f"{place}[{number}]", jobs, Instance, "an Instance")
            if jobs.links and not design.takes_dependencies:
                raise InputError(
                    f"{place}[{number}] has dependencies, and this paper's methods take none. "
                    "The experiments 2009 and advice do."
                )
        sizes = set(map(len, listed))
        chosen.append(Series(label, sizes.pop() if len(sizes) == 1 else None, None, {}, listed))
    return chosen


def _notes_on_own(name: str, chosen: Sequence[Series]) -> list[str]:
    """Say what is assumed about the user's instances, and what is ignored."""
    given = [jobs for series in chosen for jobs in series.instances]
    notes = []
    if name != "advice":
        notes.append("Each instance's durations are drawn once, uniformly from its ranges.")
    if any(jobs.likely is not None for jobs in given):
        notes.append("Durations are uniform, so the likely values do not shape them.")
    if any(jobs.links for jobs in given):
        notes.append(
            "With dependencies, a loss on average is an estimate. Δ is a lower bound if a warning "
            "says so. A method that takes no dependencies has no figure, unless you name it in "
            "methods=: then it gives the order of priority."
        )
    return notes


def _finished(
    work: Callable[[Series], Row], chosen: Sequence[Series], executor: Executor | None
) -> Generator[tuple[int, Row], None, None]:
    """Yield the rows as they finish, each with its number. Closing cancels the rest."""
    if executor is None:
        yield from enumerate(map(work, chosen))
        return
    futures = {executor.submit(work, series): number for number, series in enumerate(chosen)}
    try:
        while futures:
            # A signal that comes just as a wait begins is seen only at its end, so waits are short.
            for future in wait(futures, timeout=0.5, return_when=FIRST_COMPLETED).done:
                yield futures.pop(future), future.result()
    finally:
        for future in futures:
            future.cancel()


def _row(
    name: str, runs: int, seed: int, timed: bool, methods: Mapping[str, Heuristic], series: Series
) -> Row:
    """Measure the instances of one series, and sum each column up."""
    design = EXPERIMENTS[name]
    # A label that is one of our keys names that very method, which the trial runs already.
    methods = {label: method for label, method in methods.items() if label not in design.columns}
    family = None if series.instances else series.family
    samples: dict[str, list[float]] = defaultdict(list)
    # The user's methods go by label and loss, so the mean and the largest Δ share one measurement.
    losses = {yardstick.loss for yardstick in design.yardsticks}
    own_samples = defaultdict(list)
    sizes = []
    for jobs, own_seed, source in _instances(series, runs, seed):
        start = thread_seconds()  # The seconds are those of our own work on this thread alone.
        for key, value in design.trial(jobs, family, own_seed).items():
            samples[key].append(value)
        if timed:
            samples["seconds"].append(thread_seconds() - start)
        for label, method in methods.items():
            rows = _own_rows(label, method, jobs, source)
            for loss in losses:
                own_samples[label, loss].append(float(loss(jobs, rows, family, own_seed)))
        sizes.append(len(jobs))
    # A mean over only some of the instances could not be set beside the others.
    whole = {key: values for key, values in samples.items() if len(values) == len(sizes)}

    figures = {
        key: figure_of(whole.get(key, []), statistic, series.paper.get(key) or None)
        for key, (_, statistic) in design.columns.items()
    }
    # With the labels "a" and "max_a", the key "max_a" is wanted twice. The label must keep it, so
    # the first yardstick, whose keys are the labels themselves, comes last.
    for yardstick, label in product(reversed(design.yardsticks), methods):
        values = own_samples[label, yardstick.loss]
        figures[yardstick.key.format(label)] = figure_of(values, yardstick.statistic, None)
    errors = {key: list(map(float, whole.get(key, []))) for key in design.methods}
    errors |= {label: own_samples[label, design.yardstick.loss] for label in methods}
    return Row(series.family, series.jobs, series.delta, figures, errors, sizes)


def _instances(series: Series, runs: int, seed: int) -> Iterator[tuple[Instance, int, str]]:
    """Yield each instance of a series, with its seed and the code that gives it.

    The seed comes from the series and the instance's number, and from nothing else.
    """
    if series.jobs is None or series.delta is None:  # The user's own instances.
        for run, jobs in enumerate(series.instances):  # A change of label changes no figure.
            source = f"instances['{short(series.family)}'][{run}]"
            # An instance caches what was worked out for it. A copy does not, so its time is fair.
            yield deepcopy(jobs), zlib.crc32(f"{seed} {run}".encode()), source
        return
    size, delta, family = series.jobs, series.delta, series.family
    for run in range(runs):
        own_seed = zlib.crc32(f"{seed} {family} {size} {delta:g} {run}".encode())
        source = f"generate({size}, {delta:g}, {family!r}, seed={own_seed})"
        yield generate(size, delta, family, own_seed), own_seed, source


def _checked_methods(
    methods: Methods | None, design: Design, executor: Executor | None
) -> dict[str, Heuristic]:
    """Refuse, before any work is done, what could not be run or told apart from our figures."""
    if methods is None:
        return {}
    if isinstance(methods, list | tuple) and all(isinstance(name, str) for name in methods):
        methods = {name: name for name in methods}
    if not isinstance(methods, Mapping):
        raise InputError('Give each of the methods a name, as in methods={"mine": function}.')
    functions: dict[str, Heuristic] = {}
    for label, method in methods.items():
        _check_label(label, method, design)
        if isinstance(method, str):
            our_names(method, "midpoint", METHODS)  # Refuses a name that is unknown.
            # No durations are drawn about a likely value, so no method should expect them.
            method = partial(schedule, method=method, law="uniform")
        elif not callable(method):
            raise InputError(
                f"The method '{short(label)}' must be a function from an Instance to an order, "
                f"or the name of one of ours, not {short(repr(method))}."
            )
        elif isinstance(executor, ProcessPoolExecutor):  # Threads and Dask take any function.
            _check_picklable(label, method)
        functions[label] = method
    return functions


def _own_rows(label: str, function: Heuristic, jobs: Instance, source: str) -> Ints:
    """Return the rows of a heuristic's order. The `source` is the code that gives the jobs."""
    place = f"The method '{short(label)}', on {source}"
    try:
        order = function(deepcopy(jobs))  # Nothing done to a copy can reach another figure.
    except Exception as error:  # It stays the user's own exception, with its traceback.
        error.add_note(f"{place}, raised this.")
        raise
    try:
        rows = jobs.rows_in_order(order, "it")
    except InputError as error:
        raise InputError(f"{place}, gave no order of the jobs' names. {error}") from None
    try:
        check_feasible(jobs, rows)
    except InputError as error:
        raise InputError(f"{place}, broke a dependency. {error}") from None
    return rows


def _check_label(label: object, method: object, design: Design) -> None:
    """A label may be that of one of our columns only if it stands for that column's method."""
    checks.checked_label("The name of a method", label)
    for key, (heading, _) in design.columns.items():
        is_taken = label == key or design.yardstick.heading.format(label) == heading
        if is_taken and not (key in design.methods and same_method(method, design.methods[key])):
            raise InputError(f"The experiment has a figure '{label}' already. Choose another name.")


def _check_picklable(name: str, function: Heuristic) -> None:
    try:
        pickle.dumps(function)
    except (pickle.PicklingError, AttributeError, TypeError):
        raise InputError(
            f"The method '{short(name)}' cannot be sent to another process, since it cannot be "
            "pickled. Define it with `def` at the top level of a module, or give no executor."
        ) from None
