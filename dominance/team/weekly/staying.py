"""Keeping the earlier queues where possible, since people have arranged their week by them."""

from itertools import pairwise

import numpy as np

from dominance.base.arrays import Ints
from dominance.tables.cells.owners import key_of
from dominance.team.choosing import AS_LATE, Chooser
from dominance.team.forecast.forecaster import Forecaster
from dominance.team.search.goals import Goal
from dominance.team.search.judging import Anchor
from dominance.team.search.seeds import in_places
from dominance.team.timing.simulation import ANYONE, Draft, Simulator
from dominance.team.weekly.earlier import Earlier

#: A new plan must lower the goal's cost by more than this share to replace the earlier queues.
_WORTH_A_CHANGE = 0.01


def kept_draft(simulator: Simulator, earlier: Earlier, new_jobs_first: bool = False) -> Draft:
    """Keep the earlier order and people where they still fit. A new job comes when it is needed."""
    work = simulator.work
    places = np.full(len(work.means), np.nan)
    known = [name for name in earlier.order if name in work.left]
    places[work.left.rows_of(known)] = np.arange(len(known))
    order = in_places(simulator, np.nan_to_num(places, nan=-1) if new_jobs_first else places).order
    parties = _earlier_parties(simulator, earlier)
    return Draft(order, np.where(parties == ANYONE, simulator.unpinned, parties))


def staying_put(chooser: Chooser, earlier: Earlier, goal: Goal) -> Draft:
    """Fit new jobs into the earlier queues. Change those only if a fresh plan is clearly better."""
    simulator, work = chooser.simulator, chooser.simulator.work
    unlimited = {key_of(work.team.names[crew]) for crew in work.team.unlimited}
    in_turn = (queue for person, queue in earlier.queues.items() if person not in unlimited)
    queues = ([name for name in queue if name in work.left] for queue in in_turn)
    steps = [step for queue in queues for step in pairwise(work.left.rows_of(queue).tolist())]
    parties = _earlier_parties(simulator, earlier)
    # At this price, changing every job costs about as much as a new plan must gain.
    anchor = Anchor(np.array(steps, int).reshape(-1, 2), parties, _WORTH_A_CHANGE / len(work))

    seeds = [kept_draft(simulator, earlier, first) for first in (False, True)]
    kept = simulator.staffed(seeds[0])
    if (parties[: len(work)] == ANYONE).any():
        kept = chooser.anchored(seeds, goal, anchor._replace(is_binding=True))
    fresh = chooser.fresh(goal)
    if not _is_worth_a_change(chooser.forecaster, kept, fresh, goal):
        return kept
    # A few changes may gain as much as the fresh plan's many.
    near = chooser.anchored([kept, fresh], goal, anchor)
    return fresh if _is_worth_a_change(chooser.forecaster, near, fresh, goal) else near


def _earlier_parties(simulator: Simulator, earlier: Earlier) -> Ints:
    """Return each node's earlier party if it can still do the job, and else `ANYONE`."""
    work = simulator.work
    people: dict[str, set[str]] = {}
    for person, queue in earlier.queues.items():
        for name in queue:
            people.setdefault(name, set()).add(person)
    keys = list(map(key_of, work.team.names))
    number_of = {
        frozenset(keys[one] for one in party): n for n, party in enumerate(simulator.parties)
    }
    parties = np.full(len(work.means), ANYONE)
    for job, name in enumerate(work.left.names):
        party = number_of.get(frozenset(people.get(name, ())), ANYONE)
        if party in simulator.options[simulator.kinds[job]]:
            parties[job] = party
    return parties


def _is_worth_a_change(forecaster: Forecaster, kept: Draft, other: Draft, goal: Goal) -> bool:
    (old_risks, old_lateness), (risks, lateness) = map(forecaster.lateness, (kept, other))
    if risks < old_risks or lateness < old_lateness * (1 - AS_LATE):
        return True
    if old_lateness < lateness * (1 - AS_LATE):
        return False
    old_cost, cost = (goal.cost(forecaster.means(draft)) for draft in (kept, other))
    return bool(cost < old_cost * (1 - _WORTH_A_CHANGE))
