"""Seeded random instances, as the papers draw them. δ is a half-width in percent."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from dominance.base.arrays import Floats
from dominance.base.catalogue import Catalogue, Names
from dominance.base.errors import check_choice
from dominance.model.checks import checked_number, checked_whole
from dominance.model.instance import Instance, check_instance

MAX_JOBS = 2_000_000

# The first four are forests, and the others networks.
SHAPES = Names.of(
    {
        "sparse": "30 % of the jobs wait for an earlier row",
        "chains": "80 % of the jobs wait for the row before",
        "out-tree": "each job waits for an earlier row",
        "in-tree": "an earlier row waits for each job",
        "random": "each job draws two predecessors from all earlier rows",
        "layered": "each job draws two predecessors from the layer before",
    }
)

Random = np.random.Generator

#: The shapes of the 2019 paper's gamma laws, by the law's number.
_GAMMA_SHAPES = {2: 9, 3: 4}


@dataclass(frozen=True)
class Family:
    """How to draw the jobs, the default δ, and the 2019 paper's laws of the actual durations.

    A family that is `fitted_to` the table of another was chosen because it matches that table.
    """

    draw: Callable[[Random, int, float], Instance]
    delta: float = 25
    laws: tuple[int, ...] = (1,)
    fitted_to: str | None = None
    words: str = ""


def _family_2009(random: Random, size: int, share: float, mixed: bool = False) -> Instance:
    centre, weight = random.integers(1, 201, size), random.uniform(1, 50, size)
    shares = random.uniform(0, share, size) if mixed else share
    return Instance(centre * (1 - shares), centre * (1 + shares), weight)


def _family_2009_rounded(random: Random, size: int, share: float) -> Instance:
    """Real centres and whole-number bounds: the one reading that fits the paper below δ = 5."""
    centre, weight = random.uniform(1, 200, size), random.uniform(1, 50, size)
    lower = np.maximum(np.rint(centre * (1 - share)), 1)  # SUM and PROD divide by it.
    return Instance(lower, np.rint(centre * (1 + share)), weight)


def _family_2011(random: Random, size: int, share: float) -> Instance:
    """Whole-number bounds, which is the reading that matches the paper's table best."""
    centre, weight = random.integers(1, 101, size), random.uniform(1, 50, size)
    return Instance(np.rint(centre * (1 - share)), np.rint(centre * (1 + share)), weight)


def _one_block(random: Random, size: int, share: float, rounded: bool = False) -> Instance:
    """Each range is moved up until a random point of it meets the largest such point."""
    centre = random.integers(1, 101, size)
    lower, upper = centre * (1 - share), centre * (1 + share)
    if rounded:  # Outwards. The inner rounding keeps 100 · 1.1 from becoming 111.
        lower, upper = np.floor(lower.round(9)), np.ceil(upper.round(9))
    point = random.uniform(lower, upper)
    return Instance(np.maximum(point.max() - (point - lower), 0), point.max() + (upper - point))


def _blocks(random: Random, size: int, share: float, blocks: int, spanning: range) -> Instance:
    """Blocks in disjoint windows, and some jobs that span them all.

    The paper gives no windows. Here 0 to 100 is cut into equal parts, each window is the middle
    δ percent of a part, and its core is the middle tenth of the window.
    """
    spanners = min(int(random.choice(spanning)), max(size - blocks, 0))  # A job for each block.
    half_part = 50 / blocks
    part = np.arange(size - spanners) % blocks
    centre = half_part * (2 * part + 1)
    below, above = half_part * share * random.uniform(0.1, 1, (2, len(centre)))
    # A spanning job begins before the first window, and ends after the last.
    before, after = half_part * (1 - share) * random.random((2, spanners))
    return Instance(np.r_[before, centre - below], np.r_[100 - after, centre + above])


def _in_blocks(
    blocks: int, spanning: range, words: str, laws: tuple[int, ...] = (1, 2, 3)
) -> Family:
    return Family(partial(_blocks, blocks=blocks, spanning=spanning), laws=laws, words=words)


FAMILIES = Catalogue(
    {
        "2009": Family(_family_2009, words="centres from 1 to 200, ± δ %, with weights"),
        "2009-rounded": Family(
            _family_2009_rounded, words="as 2009, with whole bounds; fits that paper best"
        ),
        "2011": Family(_family_2011, words="centres from 1 to 100, whole bounds, with weights"),
        "2019-1": Family(_one_block, 5, (1, 2, 3), words="one block: all ranges share a point"),
        "2019-2": _in_blocks(3, spanning=range(1, 2), words="3 blocks, 1 job across them"),
        "2019-3": _in_blocks(
            3, spanning=range(1, 2), laws=(1,), words="as 2019-2, with uniform durations"
        ),
        "2019-4": _in_blocks(3, spanning=range(2, 3), words="3 blocks, 2 jobs across them"),
        "2019-5": _in_blocks(5, spanning=range(2, 3), words="5 blocks, 2 jobs across them"),
        "2019-6": _in_blocks(2, spanning=range(2, 9), words="2 blocks, 2 to 8 jobs across them"),
        "mixed": Family(
            partial(_family_2009, mixed=True), 90, words="as 2009, each job with a δ of its own"
        ),
        "2019-fitted": Family(
            partial(_one_block, rounded=True),
            5,
            (1, 2, 3),
            fitted_to="2019-1",
            words="as 2019-1, fitted to that paper's Table 2",
        ),
    },
    about="words",
)


def drawn_constraints(random: Random, size: int, shape: str) -> list[tuple[str, str]]:
    """Draw the dependencies of a shape, among jobs that have their default names."""
    rows = np.arange(size)
    shares, chance = random.random((2, size)), random.random(size)
    earlier = (shares * rows).astype(int)  # Two earlier rows for each job, perhaps the same.
    has_earlier = rows > 0
    width = round(2 * size**0.5)  # That of a layer. The first layer has none before it.
    in_layer_before = (rows // width - 1) * width + (shares * width).astype(int)
    by_shape = {  # The first job of each link, the job that waits, and whether the link is drawn.
        "sparse": (earlier[0], rows, has_earlier & (chance < 0.3)),
        "chains": (rows - 1, rows, has_earlier & (chance < 0.8)),
        "out-tree": (earlier[0], rows, has_earlier),
        "in-tree": (rows, earlier[0], has_earlier),
        "random": (earlier, rows, has_earlier),
        "layered": (in_layer_before, rows, rows >= width),
    }
    firsts, thens, wanted = np.broadcast_arrays(*by_shape[shape])
    links = sorted(set(zip(firsts[wanted].tolist(), thens[wanted].tolist(), strict=True)))
    return [(f"J{first + 1}", f"J{then + 1}") for first, then in links]


def generate(
    jobs: int,
    delta: float | None = None,
    family: str = "2009",
    seed: int = 0,
    *,
    shape: str | None = None,
) -> Instance:
    """Draw a random instance.

    Parameters
    ----------
    jobs : int
        How many.
    delta : float, optional
        From 0 to 100. By default 25, but 5 for ``2019-1`` and ``2019-fitted``, and 90 for
        ``mixed``, where each job's own δ is drawn from 0 to this.
    family : str
        A key of `FAMILIES`. ``2009`` has whole centres and exact bounds. ``2009-rounded`` has
        real centres and whole bounds, and fits the paper's tables better.
    seed : int
    shape : str, optional
        Adds dependencies, and leaves the jobs' numbers as they are. In ``out-tree`` each job waits
        for an earlier row, in ``sparse`` 30 % of them do, and in ``in-tree`` an earlier row waits
        for each job. In ``chains`` 80 % wait for the row before. Each job draws two predecessors
        from all earlier rows in ``random``, and from the layer before in ``layered``, where a
        layer has 2√n jobs.

    Returns
    -------
    Instance

    Examples
    --------
    >>> generate(100, delta=10, seed=1) == generate(100, delta=10, seed=1)
    True
    >>> len(generate(100, shape="out-tree").precedence)
    99
    """
    check_choice("family", family, FAMILIES)
    if shape is not None:
        check_choice("shape", shape, SHAPES)
    size = checked_whole("The number of jobs", jobs, 1, MAX_JOBS)
    delta = checked_number("Delta", FAMILIES[family].delta if delta is None else delta, 0, 100)
    random = np.random.default_rng(checked_whole("The seed", seed))
    free = FAMILIES[family].draw(random, size, delta / 100)
    if shape is None:
        return free
    precedence = drawn_constraints(random, size, shape)
    return Instance(free.lower, free.upper, free.weight, precedence=precedence)


def actual_durations(jobs: Instance, family: str = "2009", seed: int = 0) -> Floats:
    """Draw the durations that come about, each by one of the family's laws.

    Law 1 is uniform. Laws 2 and 3 are gamma laws of shape 9 and 4. The 2019 paper does not say
    how they fit into a range; here each is cut off four standard deviations above its mean, and
    stretched over the range. In ``2019-fitted`` the mean lies in the middle, and what passes the
    upper bound stays there.

    Parameters
    ----------
    jobs : Instance
    family : str
        A key of `FAMILIES`. Most of the 2019 paper's mix the three laws, and the rest use law 1.
    seed : int

    Returns
    -------
    numpy.ndarray
        A duration for each job, by row.

    Examples
    --------
    >>> first, second = actual_durations(Instance([1, 5], [2, 5]))
    >>> bool(1 <= first <= 2), float(second)
    (True, 5.0)
    """
    check_instance(jobs)
    check_choice("family", family, FAMILIES)
    # A stream of its own, or the durations would repeat the draws that made the jobs.
    random = np.random.default_rng([checked_whole("The seed", seed), 1])
    laws, shares = random.choice(FAMILIES[family].laws, len(jobs)), random.random(len(jobs))
    for law, shape in _GAMMA_SHAPES.items():
        cut_off = shape + 4 * shape**0.5  # The law's mean and its variance both equal its shape.
        pending = laws == law
        if FAMILIES[family].fitted_to:
            shares[pending] = np.minimum(random.gamma(shape, size=pending.sum()) / (2 * shape), 1)
            continue
        while pending.any():  # Draw again what fell past the cut-off.
            shares[pending] = random.gamma(shape, size=pending.sum()) / cut_off
            pending &= shares > 1
    durations = jobs.lower + shares * (jobs.upper - jobs.lower)
    return np.minimum(durations, jobs.upper)  # Rounding can pass the bound.
