"""The heuristics that a user runs beside ours: their names, their travel and their orders."""

import pickle
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor, ProcessPoolExecutor

from dominance.base.arrays import Ints
from dominance.base.errors import InputError
from dominance.base.text import short
from dominance.experiments.designs import Design, Series
from dominance.experiments.generators import generate
from dominance.methods.catalog import Schedule
from dominance.model.instance import Instance

__all__ = ["Heuristic", "checked_methods", "own_rows"]

Heuristic = Callable[[Instance], Iterable[str] | Schedule]


def checked_methods(
    methods: Mapping[str, Heuristic] | None, design: Design, executor: Executor | None
) -> dict[str, Heuristic]:
    """Refuse, before any work is done, what could not be run or told apart from our figures."""
    if methods is None:
        return {}
    if not isinstance(methods, Mapping):
        raise InputError('Give each of the methods a name, as in methods={"mine": function}.')
    for name, function in methods.items():
        _check_name(name, design)
        if not callable(function):
            raise InputError(
                f"The method '{short(name)}' must be a function from an Instance to an order, "
                f"not {short(repr(function))}."
            )
        if isinstance(executor, ProcessPoolExecutor):  # Threads and Dask take any function.
            _check_picklable(name, function)
    return dict(methods)


def own_rows(name: str, function: Heuristic, series: Series, seed: int) -> Ints:
    """Return the rows of a heuristic's order for one instance of a series."""
    # The instance is drawn afresh, so that nothing done to it can reach another figure.
    jobs = generate(series.jobs, series.delta, series.family, seed)
    call = f"generate({series.jobs}, {series.delta:g}, {series.family!r}, seed={seed})"
    place = f"The method '{short(name)}', on {call}"
    try:
        order = function(jobs)
    except Exception as error:  # It stays the user's own exception, with its traceback.
        error.add_note(f"{place}, raised this.")
        raise
    try:
        return jobs.rows_in_order(order, "it")
    except InputError as error:
        raise InputError(f"{place}, gave no order of the jobs' names. {error}") from None


def _check_name(name: object, design: Design) -> None:
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"The name of a method must be some text, not {short(repr(name))}.")
    headings = [heading for heading, _ in design.columns.values()]
    if name in design.columns or design.yardstick.heading.format(name) in headings:
        raise InputError(f"The experiment has a figure '{name}' already. Choose another name.")


def _check_picklable(name: str, function: Heuristic) -> None:
    try:
        pickle.dumps(function)
    except (pickle.PicklingError, AttributeError, TypeError):
        raise InputError(
            f"The method '{short(name)}' cannot be sent to another process, since it cannot be "
            "pickled. Define it with `def` at the top level of a module, or give no executor."
        ) from None
