"""One job, as iterating over an instance gives it."""

from dataclasses import dataclass, fields
from typing import Any

__all__ = ["Job"]


@dataclass(frozen=True)
class Job:
    """One row of an `Instance`.

    Attributes
    ----------
    name : str
    lower, upper, weight : float
    likely : float or None
    id : str or None
        The table's own key for the job.
    depends_on : tuple of str
        The jobs that must end before this one starts.

    Examples
    --------
    >>> from dominance import Instance
    >>> job = Instance([2], [5], names=["Press"])["Press"]
    >>> job.lower, job.upper, job.weight
    (2.0, 5.0, 1.0)
    """

    name: str
    lower: float
    upper: float
    weight: float
    likely: float | None
    id: str | None = None
    depends_on: tuple[str, ...] = ()

    def __setstate__(self, state: dict[str, Any] | list[Any]) -> None:
        if isinstance(state, list):  # Format version 1 lists the values of the first five fields.
            state = {field.name: value for field, value in zip(fields(self), state, strict=False)}
        vars(self).update(state)
