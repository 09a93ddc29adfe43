"""The examples that ship with the package."""

from contextlib import AbstractContextManager
from dataclasses import replace
from importlib.resources import as_file, files
from pathlib import Path

from dominance.base.errors import check_choice
from dominance.model.instance import Instance, with_tracking
from dominance.tables.reading import read

__all__ = ["EXAMPLES", "example", "example_path"]

EXAMPLES = (
    "workshop",
    "2009-example-1",
    "2009-example-2",
    "2009-example-3",
    "2011-example",
    "2019-example",
    "project",
    "team",
)


def example(name: str = "workshop") -> Instance:
    """Return a made-up workshop's queue, project or team's backlog, or a paper's worked example.

    Parameters
    ----------
    name : str
        One of `EXAMPLES`.

    Returns
    -------
    Instance

    Examples
    --------
    >>> len(example()), len(example("2011-example"))
    (15, 8)
    """
    with example_path(name) as path:
        jobs = read(path)._replace(notes=())
    return with_tracking(jobs, replace(jobs.tracking, source=name))


def example_path(name: str) -> AbstractContextManager[Path]:
    """Return an example's file, for the length of a ``with`` block."""
    check_choice("example", name, EXAMPLES)
    return as_file(files("dominance.tables") / "examples" / f"{name}.csv")
