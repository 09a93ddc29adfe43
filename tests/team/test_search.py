"""The parts of the search, whose faults the annealing would hide in a small plan."""

import numpy as np
import pytest

from dominance.team.problem.calendar import Calendar
from dominance.team.problem.people import Team
from dominance.team.problem.work import work_of
from dominance.team.search.annealing import Moves
from dominance.team.search.goals import VALUE
from dominance.team.search.judging import Anchor, Judge, best_lane
from dominance.team.search.seeds import finish_seeds
from dominance.team.timing.simulation import Draft, Simulator

from plans import MONDAY, read


def simulator_of(rows):
    jobs = read(f"Task,Owner,Min (h),Max (h),After,Due|{rows}")
    team = Team([job.owner for job in jobs.tracked], None)
    return Simulator(work_of(jobs, "uniform", team, Calendar(jobs, MONDAY, None, None), None))


def test_a_seed_gives_a_free_person_a_job_that_is_ready_now():
    """D is more urgent than C, but it is not ready when Ben has done B."""
    simulator = simulator_of("A,Ana,9,9,,|B,Ben,3,3,,|C,Ben,2,2,,|D,Ben,5,5,A,")
    draft = next(finish_seeds(simulator, None))
    assert simulator.run_one(draft, simulator.work.means[:, None])[0].ravel().tolist() == [
        9,
        3,
        5,
        14,
    ]


@pytest.mark.parametrize(("is_binding", "best"), [(False, 1), (True, 0)])
def test_a_change_from_the_anchor_has_its_price(is_binding, best):
    """Running B first saves its due date."""
    simulator = simulator_of("A,Ana,80,80,,|B,Ana,80,80,,2027-01-15")
    anchor = Anchor(np.array([[0, 1]]), simulator.unpinned, price=0.1, is_binding=is_binding)
    judge = Judge(simulator, VALUE, 0, 7, np.random.default_rng(0), anchor)
    scores, _ = judge.scores(np.array([[0, 1], [1, 0]]), np.column_stack([simulator.unpinned] * 2))
    assert scores[1] == pytest.approx([120, 132])
    assert best_lane(scores) == best


def test_neighbours_reassign_open_jobs_and_no_others():
    simulator = simulator_of("A,Ana,1,1,,|B,Ben,1,1,,|C,,1,1,,")
    draft = simulator.staffed(Draft(np.arange(3), simulator.unpinned))
    _, pins = Moves(simulator, np.random.default_rng(0)).around(draft, 200)
    assert [len(set(parties)) for parties in pins.tolist()] == [1, 1, 3]  # Ana, Ben or anyone.
