"""The heuristics that a user runs beside ours: their names, their travel and their orders."""

import pickle
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor, ProcessPoolExecutor
from copy import deepcopy
from functools import partial

from dominance.base.arrays import Ints
from dominance.base.errors import InputError
from dominance.base.text import short
from dominance.experiments.designs import Design
from dominance.methods.catalog import METHODS, Schedule, our_names, same_method, schedule
from dominance.model.checks import checked_label
from dominance.model.instance import Instance
from dominance.precedence.scenarios import check_feasible

Heuristic = Callable[[Instance], Iterable[str] | Schedule]
#: Functions or our methods' names, each under a label; or names alone, which label themselves.
Methods = Mapping[str, Heuristic | str] | list[str] | tuple[str, ...]


def checked_methods(
    methods: Methods | None, design: Design, executor: Executor | None
) -> dict[str, Heuristic]:
    """Refuse, before any work is done, what could not be run or told apart from our figures."""
    if methods is None:
        return {}
    if isinstance(methods, list | tuple) and all(isinstance(name, str) for name in methods):
        methods = {name: name for name in methods}
    if not isinstance(methods, Mapping):
        raise InputError('Give each of the methods a name, as in methods={"mine": function}.')
    for label, method in methods.items():
        _check_label(label, method, design)
        if isinstance(method, str):
            our_names(method, "midpoint", METHODS)  # Refuses a name that is unknown.
        elif not callable(method):
            raise InputError(
                f"The method '{short(label)}' must be a function from an Instance to an order, "
                f"or the name of one of ours, not {short(repr(method))}."
            )
        elif isinstance(executor, ProcessPoolExecutor):  # Threads and Dask take any function.
            _check_picklable(label, method)
    return {
        # An experiment draws no durations about a likely value, so no method should expect them.
        label: method if callable(method) else partial(schedule, method=method, law="uniform")
        for label, method in methods.items()
    }


def own_rows(label: str, function: Heuristic, jobs: Instance, source: str) -> Ints:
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
    checked_label("The name of a method", label)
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
