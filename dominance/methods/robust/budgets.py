"""What each stage of the robust methods may spend, and why.

Without a time limit, budgets are work, so one input gives one output. A time limit takes their
place, and is dealt out in shares of the time that is left.
"""

import math
from dataclasses import dataclass

from dominance.methods.contract import Options

__all__ = ["Work", "work_for"]

#: The exact search proves pieces of this size at once, so they need no heuristic.
SMALL = 10
#: The largest piece that the exact search may prove within its work, and within minutes.
SEARCHED, SEARCHED_IN_TIME = 24, 64
#: Up to this size, one job moves the field too much for it to be frozen.
UNFROZEN = 64
#: The walk moves one job in a round, which is too slow for more jobs than this.
WALKED = 100

#: Small pieces come first, as each ends in a proof. The rest keeps a bound for the others.
SMALL_PIECES_SHARE = 0.9
#: The bounds take a fixed number of steps, so this share only matters where time is short.
BOUND_SHARE = 0.25
#: An order counts only once it is judged, so a heuristic leaves time for that.
HEURISTIC_SHARE = 0.7
#: Where an exact search follows, it needs only a good start, and most of the time for its proof.
WALK_BEFORE_SEARCH_SHARE = 0.2


@dataclass(frozen=True)
class Work:
    """The work of each stage.

    Attributes
    ----------
    small_piece, small_pieces, search : float
        Nodes of the exact search: for one small piece, for all of them, and for all the others.
    bound_steps, field_rounds : int
        Of the ascent or the sliver bound, and of the frozen field. Each treats all pieces at once.
    walk_rounds, walks : int
        Of one pool walk, and the number of pieces that get one.
    """

    small_piece: float
    small_pieces: float
    search: float
    bound_steps: int
    field_rounds: int
    walk_rounds: int
    walks: int


def work_for(size: int, options: Options) -> Work:
    """Return the work for a table of `size` jobs."""

    def repeats(most: int, up_to_jobs: int, least: int) -> int:
        """Past some size, repeat a pass over all jobs less often, so that its time stays level."""
        return math.ceil(options.effort * max(most * min(up_to_jobs / size, 1), least))

    if options.hurried:
        # Advice runs both robust methods among many, and shows no bound of theirs. It gets the
        # early rounds, which bring most of the gain.
        return Work(
            small_piece=5e6,
            small_pieces=6e5 * options.effort,
            search=4e4 * options.effort,
            bound_steps=repeats(100, up_to_jobs=5_000, least=16),
            field_rounds=repeats(20, up_to_jobs=2_500, least=1),
            walk_rounds=math.ceil(40 * options.effort),
            walks=4,
        )
    # Twice as many steps or rounds gain a few parts in a thousand at the most.
    return Work(
        small_piece=5e6,
        small_pieces=math.inf,
        search=4e4 * options.effort,
        bound_steps=repeats(500, up_to_jobs=10_000, least=32),
        field_rounds=repeats(300, up_to_jobs=1_000, least=2),
        walk_rounds=math.ceil(400 * options.effort),
        walks=8,
    )
