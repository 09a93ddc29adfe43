"""From drafts to queues and back: the user's queues, and the papers' orders for one person."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, compress, pairwise
from typing import Any

import numpy as np

from dominance.advice.advising import advise
from dominance.advice.order_table import settled_positions
from dominance.base.arrays import Bools, inverse
from dominance.base.errors import InputError
from dominance.base.text import listing, short
from dominance.graph.relation import relation_of
from dominance.methods.catalog import schedule
from dominance.model.dependencies import cycle_text, find_cycle
from dominance.model.instance import Instance
from dominance.model.links import Links
from dominance.tables.cells.owners import names_in
from dominance.team.problem.links import Link, ProjectNetwork
from dominance.team.problem.people import NOBODY
from dominance.team.problem.work import Work
from dominance.team.timing.simulation import ANYONE, Draft, Simulator

#: Where queues come from: the rows' order, the user, or the plan itself.
AS_LISTED, GIVEN, CHOSEN = "as-listed", "given", "chosen"

#: `advise` takes most of a second for each person. A larger team gets only its best method.
_ADVISED_PEOPLE = 12

Queues = Sequence[Sequence[int]]


def queues_of(simulator: Simulator, draft: Draft) -> list[list[int]]:
    """Return each person's jobs, first to last. A job without a party yet is in no queue."""
    queues: list[list[int]] = [[] for _ in simulator.work.team.names]
    for node, party in zip(draft.order.tolist(), draft.parties[draft.order].tolist(), strict=True):
        for person in simulator.parties[party] if party != ANYONE else ():
            queues[person].append(node)
    return queues


def network_with(work: Work, queues: Queues) -> ProjectNetwork:
    """Return the dependencies and the queues together. A cycle in them is a deadlock."""
    queues = [() if one in work.team.unlimited else queue for one, queue in enumerate(queues)]
    links = [link for queue in queues for link in pairwise(queue)]
    if cycle := find_cycle(len(work.network), Links.of([*work.network.links, *links])):
        jobs = [work.left.names[node] for node in cycle if node < len(work)]
        steps = set(pairwise([*cycle, cycle[0]]))
        people = [
            name
            for name, queue in zip(work.team.names, queues, strict=True)
            if steps & set(pairwise(queue))
        ]
        raise InputError(
            f"The queues of {listing(people)} would deadlock, since each of these jobs waits "
            f"for the one before it: {cycle_text(jobs)}. Move one up."
        )
    all_links = chain(*work.exact.out_of, (Link(*link) for link in links))
    return ProjectNetwork(all_links, work.exact.nodes, work.clock)


def as_listed(simulator: Simulator) -> Draft:
    """Take each person's rows in the table's order. An open job goes to whoever ends it first."""
    work = simulator.work
    draft = Draft(np.arange(len(simulator.unpinned)), simulator.unpinned.copy())
    # A written plan says who got each open job.
    for job, cell in enumerate(tracked.people for tracked in work.left.tracked):
        if cell and draft.parties[job] == ANYONE:
            place = f"The row of '{short(work.left.names[job])}'"
            party = tuple(
                sorted(one for name in names_in(cell) for one in work.team.members(name, place))
            )
            if party in work.parties[job]:
                draft.parties[job] = simulator.number_of[party]
    return _following(simulator, queues_of(simulator, draft), draft.parties)


def from_queues(simulator: Simulator, given: Mapping[str, Iterable[str]], jobs: Instance) -> Draft:
    """Make a draft of the user's queues. Jobs with no date or no people are skipped."""
    work = simulator.work
    needs_people = (options != (NOBODY,) for options in work.parties)
    job_at = {row: job for job, row in compress(enumerate(work.rows.tolist()), needs_people)}
    queues: list[list[int]] = [[] for _ in work.team.names]
    people_of: list[list[int]] = [[] for _ in range(len(work))]
    for name, queue in given.items():
        person, *others = work.team.members(name, "A queue")
        rows = jobs.rows_of(queue).tolist()
        if others or queues[person] or len(set(rows)) < len(rows):
            raise InputError(
                f"'{short(name)}' must be one person, with one queue that has no job twice."
            )
        queues[person] = [job_at[row] for row in rows if row in job_at]
        for job in queues[person]:
            people_of[job].append(person)

    parties = simulator.unpinned.copy()
    for job, people in enumerate(people_of):
        if (party := tuple(sorted(people))) not in work.parties[job]:
            needed = [_names(work, option) for option in work.parties[job]]
            raise InputError(
                f"Job '{short(work.left.names[job])}' needs {listing(needed, last='or')}, but the "
                f"queues give it to {_names(work, party) or 'nobody'}."
            )
        parties[job] = simulator.number_of[party]
    return _following(simulator, queues, parties)


def _names(work: Work, people: Iterable[int]) -> str:
    return " & ".join(work.team.names[person] for person in people)


def _following(simulator: Simulator, queues: Queues, parties: Any) -> Draft:
    work = simulator.work
    junctions_first = [node if node < len(work) else -1 for node in range(len(parties))]
    order = network_with(work, queues).sorted_by(junctions_first)
    return simulator.staffed(Draft(np.array(order), parties))


def independent_people(work: Work) -> dict[int, list[int]]:
    """Return the jobs of each person to whom the papers' results for one machine apply.

    Nobody else could do or shares these jobs, and they have no dependency, date or progress.
    """
    is_plain = ~work.started & (work.own is None)
    is_plain[work.left.links.firsts] = is_plain[work.left.links.thens] = False

    jobs_of: dict[int, list[int]] = {}
    entangled = {person for person, gaps in enumerate(work.gaps) if gaps} | work.team.unlimited
    for job, (tracked, parties) in enumerate(zip(work.left.tracked, work.parties, strict=True)):
        is_dated = tracked.due is not None or tracked.not_before is not None
        has_more = tracked.share_done or tracked.remaining or tracked.lags or tracked.elapsed
        if is_plain[job] and not (is_dated or has_more) and len(parties) == len(parties[0]) == 1:
            jobs_of.setdefault(parties[0][0], []).append(job)
        else:
            entangled.update(*parties)
    return {person: jobs for person, jobs in jobs_of.items() if person not in entangled}


def with_papers_orders(work: Work, draft: Draft, effort: float) -> Draft:
    """Give each independent person the order with the least expected cost."""
    order, places = draft.order.copy(), inverse(draft.order)
    independent = independent_people(work)
    for jobs in independent.values():
        own = work.left.take(np.array(jobs))
        if len(independent) <= _ADVISED_PEOPLE:
            best = advise(own, "expected", law=work.law, effort=effort).order
        else:
            best = schedule(own, "stochastic", law=work.law).order
        order[np.sort(places[jobs])] = work.left.rows_of(best)
    return draft._replace(order=order)


def settled_jobs(work: Work, queues: Queues) -> Bools:
    """Mark the jobs of independent people whose place is fixed by the dominance digraph."""
    settled = np.zeros(len(work), bool)
    for person, jobs in independent_people(work).items():
        own_rows = np.searchsorted(jobs, queues[person])
        own = work.left.take(np.array(jobs))
        # A job may have the right number in a queue, and yet the wrong jobs before it.
        places = inverse(relation_of(own).sequence)[own_rows]
        has_the_right_ones = np.maximum.accumulate(places) == np.arange(len(jobs))
        settled[list(queues[person])] = settled_positions(own, own_rows) & has_the_right_ones
    return settled
