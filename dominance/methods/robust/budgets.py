"""What each stage of the robust methods may spend, and why.

Without a time limit, budgets are work, so one input gives one output. A time limit takes their
place, and is dealt out in shares of the time that is left.
"""

import math
from dataclasses import dataclass

import numpy as np

from dominance.graph.ranks import interval_order
from dominance.methods.contract import Options
from dominance.model.instance import Instance

#: The exact search proves pieces of this size at once, so they need no heuristic.
SMALL = 10
#: The largest piece that the exact search may prove within its work, and within minutes.
SEARCHED, SEARCHED_IN_TIME = 24, 64
#: Up to this size, one job moves the field too much for it to be frozen.
UNFROZEN = 40
#: In a larger component than this, a short walk adds next to nothing to the field.
_FIELD_SUFFICES = 64
#: The walk moves one job in a round, so larger pieces than these gain little from one walk, and
#: from many.
_WALKED, WALKED_IN_TIME = 100, 400
#: Given time, the heuristics stop once so many runs in a row have failed.
PATIENCE = 6

#: Small pieces come first, as each ends in a proof. The rest keeps a bound for the others.
SMALL_PIECES_SHARE = 0.9
#: The bounds take a fixed number of steps, so this share only matters where time is short.
BOUND_SHARE = 0.25
#: An order counts only once it is judged, so a heuristic leaves time for that.
HEURISTIC_SHARE = 0.7
#: Where an exact search follows, it needs only a good start, and most of the time for its proof.
SHARE_BEFORE_SEARCH = 0.4

#: Far more nodes than the proof of a small piece should need.
_SAFETY_NET = 5e6


@dataclass(frozen=True)
class Work:
    """The work of each stage."""

    #: Nodes of the exact search: for one small piece and for all, and the same for the others.
    small_piece: float
    small_pieces: float
    larger_piece: float
    larger_pieces: float
    #: The slivers, the ascent and the field each treat all pieces at once.
    sliver_steps: int
    ascent_steps: int
    #: The ascent stops once twice the steps gain less than this share.
    slight_ascent: float
    field_rounds: int
    #: The largest piece that gets a pool walk, how many get one, and its length.
    walked: int
    walks: int
    walk_rounds: int
    #: An order that is proven within this share of the best is not improved.
    close_enough: float


def work_for(jobs: Instance, options: Options) -> Work:
    """Return the work for a table."""

    def repeats(most: int, up_to_jobs: int, least: int) -> int:
        """Past some size, repeat a pass over all jobs less often, so that its time stays level."""
        return math.ceil(options.effort * max(most * min(up_to_jobs / len(jobs), 1), least))

    if options.hurried:
        # Advice runs both robust methods among many, and shows no bound of theirs. It gets the
        # early rounds, which bring most of the gain, and no walk where the field does as well.
        largest_component = np.diff(interval_order(jobs).component_bounds).max()
        return Work(
            small_piece=_SAFETY_NET,
            small_pieces=6e5 * options.effort,
            larger_piece=1.8e4 * options.effort,  # What a proof for 20 untied jobs needs.
            larger_pieces=4e4 * options.effort,
            sliver_steps=repeats(30, up_to_jobs=10_000, least=16),
            ascent_steps=repeats(500, up_to_jobs=10_000, least=32),
            slight_ascent=0.1,
            field_rounds=repeats(8, up_to_jobs=3_750, least=1),
            walked=_FIELD_SUFFICES if largest_component > _FIELD_SUFFICES else _WALKED,
            walks=2,
            walk_rounds=math.ceil(20 * options.effort),
            close_enough=0.002,
        )
    # More steps or rounds gain only a few parts in a thousand.
    return Work(
        small_piece=_SAFETY_NET,
        small_pieces=math.inf,
        larger_piece=math.inf,
        larger_pieces=4e4 * options.effort,
        sliver_steps=repeats(200, up_to_jobs=10_000, least=32),
        ascent_steps=repeats(500, up_to_jobs=10_000, least=32),
        slight_ascent=0,
        field_rounds=repeats(200, up_to_jobs=1_000, least=2),
        walked=_WALKED,
        walks=4,
        walk_rounds=math.ceil(400 * options.effort),
        close_enough=0,
    )
