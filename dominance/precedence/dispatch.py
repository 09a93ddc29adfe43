"""Where it is decided whether an instance has constraints."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from dominance.instance import Instance, check_instance

__all__ = ["under_constraints"]

P = ParamSpec("P")
T = TypeVar("T")


def under_constraints(
    counterpart: Callable[Concatenate[Instance, P], T],
) -> Callable[[Callable[Concatenate[Instance, P], T]], Callable[Concatenate[Instance, P], T]]:
    """Mark a function that rests on Smith's rule, and name the one that takes its place.

    The marked function sees only instances without constraints. All others go to `counterpart`.
    """

    def mark(free: Callable[Concatenate[Instance, P], T]) -> Callable[Concatenate[Instance, P], T]:
        @wraps(free)
        def dispatch(jobs: Instance, *args: P.args, **kwargs: P.kwargs) -> T:
            check_instance(jobs)
            return (counterpart if jobs.links else free)(jobs, *args, **kwargs)

        return dispatch

    return mark
