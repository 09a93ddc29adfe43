"""Sending jobs with dependencies past the functions that rest on Smith's rule."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from dominance.model.instance import Instance, check_instance

F = TypeVar("F", bound=Callable[..., Any])


def under_constraints(counterpart: Callable[..., Any]) -> Callable[[F], F]:
    """Mark a function of an instance that rests on Smith's rule, and name its counterpart.

    The marked function sees only instances without constraints. All others go to `counterpart`,
    which takes the same arguments.
    """

    def mark(free: F) -> F:
        @wraps(free)
        def dispatch(jobs: Instance, *args: Any, **kwargs: Any) -> Any:
            check_instance(jobs)
            if jobs.links:
                return counterpart(jobs, *args, **kwargs)
            return free(jobs, *args, **kwargs)

        return cast(F, dispatch)

    return mark
