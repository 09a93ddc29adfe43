"""A team's plan, as a result."""

from __future__ import annotations

from copy import deepcopy
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from dominance.base.files import PathLike, check_output, write_whole
from dominance.base.results import Passage
from dominance.model.checks import check_type
from dominance.tables.cells.owners import owner_text
from dominance.tables.shared.own_format import OMITTED, PLAN_VERSIONS, shown_header
from dominance.tables.writing import FORMATS
from dominance.team.output.figures import Axis, Changes, PlanFigures, PlannedJob, Times
from dominance.team.output.files import plan_bytes, stored_rows
from dominance.team.output.wording import Wording
from dominance.team.problem.linking import in_force, typed_links

if TYPE_CHECKING:
    import networkx as nx

# Pickles of format version 3 look for the figures here.
__all__ = ["Axis", "Changes", "PlannedJob", "TeamPlan", "Times"]


@dataclass(frozen=True)
class TeamPlan(PlanFigures):
    """A queue for each person, and when the jobs will be done. The times are estimates.

    Attributes
    ----------
    goal : {"value", "finish"}
    start : str or None
        The first working day, or None if the plan has no dates.
    unit : str or None
    law : str
    drift : float
    queues : dict from str to list of str
        Everyone's jobs, first to last. A shared job is in each of its people's queues. Milestones
        and waits are in none, and an unlimited crew's jobs may overlap.
    jobs : list of PlannedJob
        The planned jobs in row order, without those in `waiting`.
    end : Times
        When the last of those jobs is done.
    waiting : list of str
        The jobs that cannot be dated: they are blocked, or depend on one that is.
    expected_cost, lower_bound : float
        The goal's expected cost without the drift, and a proven bound that no plan can beat.
    order : list of str
        The planned jobs by their start. Every queue follows this order.
    holds_the_end : list of str
        The likely critical path: the chain of jobs that most often decides the end.
    busy : dict from str to float
        The share of the time until the end in which each person works, on average. An unlimited
        crew's may be above 1.
    row_order_cost : float
        The expected cost of taking the rows as they come.
    end_with_drift : Times or None
        If the plan has no drift, the end that the usual drift of 0.4 would lead to.
    sooner_end : Times or None
        An end that the goal ``finish`` reaches or beats, if one is known to be clearly sooner.
    basis : dict
        The people, the calendar and the options. `day` is a working day in the table's unit.
    changes : Changes or None
        What has changed since the earlier plan, if one was given.
    notes, warnings, assumptions : list of str
        The notes say what was taken for granted. Warnings are the notes that may make the answer
        wrong. Assumptions are the notes on choices that the table left open and that affect dates.
    own_dates : {"keep", "ignore"}
        Whether the table's own schedule was forecast as it stands. If its durations are spans,
        each person's jobs may overlap.
    target : Target or None
    waiting_jobs : list of WaitingJob
        One for each name in `waiting`.
    queues_from : {"chosen", "as-listed", "given"}
    options : dict
        The arguments of `read` and `plan` that next week's plan takes over.
    firm_up : list of FirmUp
        The estimates that make the end most uncertain, best first.
    remedies : list of Remedy or None
        The remedies if asked for, best first. If some make all dates sure, only those are listed.

    Examples
    --------
    >>> import dominance as dm
    >>> dm.plan(dm.Instance([1, 4, 2], [2, 5, 3]), people=["Ana", "Ben"], goal="finish").end.latest
    5.0
    """

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as strict JSON, which `read` and `since` both take.

        Returns
        -------
        dict
            Beside the fields, it has a ``format_version``, and the ``table`` that the plan was made
            from: every open job, with its key and its estimate before any progress. If it has
            `changes`, the earlier plan is under ``compared_with``.

        Examples
        --------
        >>> import dominance as dm
        >>> dm.plan(dm.Instance([4], [6]), share_done={"J1": 0.5}).to_dict()["table"][0]["upper"]
        6
        """
        stored = {"table": stored_rows(self), "compared_with": deepcopy(self._compared_with)}
        return {"format_version": PLAN_VERSIONS[-1], **super().to_dict(), **stored}

    def write(self, path: PathLike) -> None:
        """Write the plan as CSV, xlsx or JSON, whole or not at all. Each reads back.

        Parameters
        ----------
        path : str or path
            Its ending chooses the format.

        Returns
        -------
        None

        Examples
        --------
        >>> import pathlib, tempfile
        >>> import dominance as dm
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     dm.plan(dm.Instance([4, 1], [6, 2])).write(path := pathlib.Path(folder, "plan.csv"))
        ...     dm.read(path).names
        ('J2', 'J1')
        """
        write_whole(path, plan_bytes(self, check_output(path, FORMATS)))

    def passages(self, source: str | None = None, *, full: bool = False) -> list[Passage]:
        """Return the plan in words: the answer, and then each person's queue.

        Parameters
        ----------
        source : str, optional
            The name of the table.
        full : bool
            List every job and person, however many.

        Returns
        -------
        list of Passage

        Examples
        --------
        >>> import dominance as dm
        >>> dm.plan(dm.Instance([1, 3], [5, 7])).passages("jobs.csv")[0].title
        'jobs.csv: 2 open jobs for 1 person.'
        """
        check_type("source", source, str | None, "some text")
        return Wording(self).passages(source, full)

    def to_records(self) -> list[dict[str, Any]]:
        """Return a flat row for each planned job, in the plan's order.

        Returns
        -------
        list of dict
            With the attributes of `PlannedJob`. The people have semicolons between them, and each
            of the user's own columns has a key.

        Examples
        --------
        >>> import dominance as dm
        >>> dm.plan(dm.Instance([4], [4]), people=["Ana"]).to_records()[0]["people"]
        'Ana'
        """
        by_name = {job.name: job for job in self.jobs}
        records = []
        for job in map(by_name.__getitem__, self.order):
            own = {"name": job.name} | vars(job) | {"people": owner_text(job.people)}
            del own["shown"]
            records.append(own | {shown_header(key, own): cell for key, cell in job.shown.items()})
        return records

    def graph(self) -> nx.DiGraph[str]:
        """Return the dependencies and the queues as one digraph, whose longest paths are the times.

        Returns
        -------
        networkx.DiGraph
            Its nodes are the planned jobs, with the values of `to_records` that are not None. An
            edge has ``required=True`` if it is a dependency, and `queue` if it is somebody's step.
            Unless a dependency is finish-to-start with no lag, its `lag` says what it is, as
            ``lags=`` takes it: ``"SS+2"``, or ``"SS+1,FF+2"`` for two links.

        Examples
        --------
        >>> import dominance as dm
        >>> list(dm.plan(dm.Instance([4, 1], [5, 2]), people=["Ana"]).graph().edges(data=True))
        [('J2', 'J1', {'queue': 'Ana'})]
        """
        import networkx as nx

        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.graph |= {OMITTED: 0, **({"unit": self.unit} if self.unit else {})}
        for record in self.to_records():
            name = record.pop("name")
            graph.add_node(
                name, **{key: value for key, value in record.items() if value is not None}
            )
        jobs = in_force(self._table)
        graph.add_edges_from((link for link in jobs.precedence if link[1] in graph), required=True)
        for (first, then), lags in typed_links(jobs).items():
            if edge := graph.get_edge_data(jobs.names[first], jobs.names[then]):
                edge["lag"] = ",".join(lag.terms for lag in lags)
        unlimited = self._side_by_side
        for person, queue in self.queues.items():
            if person not in unlimited:
                graph.add_edges_from(pairwise(queue), queue=person)
        return graph
