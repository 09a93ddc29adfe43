"""The examples that ship with the package."""

from contextlib import AbstractContextManager
from importlib.resources import as_file, files
from pathlib import Path

from dominance.base.catalogue import Names
from dominance.base.errors import check_choice
from dominance.model.instance import Instance, with_tracked
from dominance.tables.reading import read

EXAMPLES = Names.of(
    {
        "workshop": "a made-up workshop's queue, with weights",
        "2009-example-1": "Example 1 of the 2009 paper",
        "2009-example-2": "Example 2 of the 2009 paper",
        "2009-example-3": "Example 3 of the 2009 paper",
        "2011-example": "the worked example of the 2011 paper",
        "2019-example": "the worked example of the 2019 paper",
        "project": "a made-up project, with dependencies",
        "team": "a made-up team's backlog, with owners and due dates",
    }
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
    return with_tracked(jobs, jobs.tracked, origin=jobs.origin._replace(source=name))


def example_path(name: str) -> AbstractContextManager[Path]:
    """Return an example's file, for the length of a ``with`` block."""
    check_choice("example", name, EXAMPLES)
    return as_file(files("dominance.examples") / f"{name}.csv")
