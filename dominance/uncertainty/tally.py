"""|S(T)| as a product over components, each found in the best way that the budget allows.

See "Components" in docs/algorithms/counting.md, and for jobs with dependencies
docs/algorithms/constrained-digraph.md.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dominance.base.arrays import Floats, Ints, sort_by
from dominance.base.errors import TooLargeError
from dominance.base.progress import Meter, Progress
from dominance.graph.interval_order import IntervalOrder
from dominance.model.instance import Instance
from dominance.precedence.digraph import ConstrainedOrder, constrained_order
from dominance.precedence.lattice import lattices_of
from dominance.precedence.limit import past_limit
from dominance.uncertainty.bounds import log10_bounds, outward, places_within, profile_of
from dominance.uncertainty.counting import MAX_MEMORY, cheapest_sweep
from dominance.uncertainty.sampling import estimate_log10, particle_bytes, particle_work

COUNTS = ("auto", "exact", "estimate", "bounds")

#: The additions that ``auto`` may spend on exact counts.
_EXACT_WORK = 2e7
#: With fewer particles in a run, large components give too wide an error to be of use.
_FEWEST_PARTICLES = 128
#: What the calls for one job cost, in steps.
_JOB_WORK = 8e3
#: Bounds that agree to this share differ by rounding alone.
_ROUNDING = 1e-12


class _Sampling(NamedTuple):
    """The budget of an estimate. Work is in steps of one particle."""

    work_aimed_at: float
    work_allowed: float
    most_particles: int


#: ``auto`` has to keep a report quick. Whoever asks for an estimate will wait for a better one.
_SAMPLING = {"auto": _Sampling(6.4e7, 2.4e8, 768), "estimate": _Sampling(1.6e9, 1.6e10, 6144)}


@dataclass(frozen=True)
class Tally:
    """log₁₀ of a count: proven bounds, and the value if known. `exact` is the count itself."""

    lower: float
    upper: float
    value: float | None = None
    stderr: float | None = None
    exact: int | None = field(default=None, repr=False)


@dataclass
class _Shape:
    """All the components with one profile, and what is known of the count of each."""

    profile: Ints
    lower: float
    upper: float
    times: int = 0
    exact: int | None = None

    @property
    def open(self) -> bool:
        """Whether the bounds still leave the count in doubt."""
        return self.upper - self.lower > _ROUNDING * self.upper


def tally(order: IntervalOrder, count: str, effort: float, seed: int, progress: Progress) -> Tally:
    """Count the linear extensions of an interval order. See `measure` for the arguments."""
    if count == "bounds":
        lower, upper = log10_bounds(order)
        return Tally(*outward(float(lower.sum()), float(upper.sum())))

    shapes = _shapes(order)
    if count == "exact":
        _count(shapes, math.inf, progress)
    elif count == "auto":
        _count(shapes, _EXACT_WORK * effort, progress)
    else:  # Where the bounds meet there is nothing to estimate.
        _count([shape for shape in shapes if not shape.open], _EXACT_WORK * effort, progress)

    if all(shape.exact for shape in shapes):
        return _exactly(math.prod(shape.exact**shape.times for shape in shapes if shape.exact))

    least, most = outward(
        math.fsum(shape.lower * shape.times for shape in shapes),
        math.fsum(shape.upper * shape.times for shape in shapes),
    )
    open_shapes = [shape for shape in shapes if shape.open]
    estimate = _estimate(open_shapes, _SAMPLING[count], effort, seed, progress)
    if estimate is None:
        return Tally(least, most)
    estimated, stderr = estimate
    known = math.fsum(shape.lower * shape.times for shape in shapes if not shape.open)
    return Tally(least, most, _within(estimated + known, least, most), stderr)


def _exactly(count: int) -> Tally:
    value = math.log10(count)
    return Tally(value, value, value, 0.0, count)


def _within(estimate: float, lower: float, upper: float) -> float:
    """Move an estimate inside proven bounds, which can only bring it nearer to the truth."""
    return min(max(estimate, lower), upper)


def _shapes(order: IntervalOrder) -> list[_Shape]:
    """Return the components that have a choice of order, smallest first."""
    lower, upper = log10_bounds(order)
    bounds = order.component_bounds
    # Without the jobs of earlier components, like components have the same profile.
    profile = profile_of(order) - np.repeat(bounds[:-1], np.diff(bounds))
    shapes: dict[bytes, _Shape] = {}
    for part in np.flatnonzero(upper > 0).tolist():
        own = profile[bounds[part] : bounds[part + 1]]
        shape = shapes.setdefault(own.tobytes(), _Shape(own, lower[part], upper[part]))
        shape.times += 1
    return sorted(shapes.values(), key=lambda shape: shape.upper)


def _count(shapes: list[_Shape], budget: float, progress: Progress) -> None:
    """Count the shapes that fit the budget. All are planned first, so a refusal comes at once."""
    planned = []
    for shape in shapes:
        if sweep := cheapest_sweep(shape.profile, budget):
            planned.append((shape, sweep))
            budget -= sweep.work
        elif budget == math.inf:  # Then only memory can have stood in the way.
            raise TooLargeError(
                f"Counting a component of {len(shape.profile):,} jobs exactly would pass the "
                f"memory limit of {MAX_MEMORY >> 30} GiB. An estimate is available: "
                'count="estimate", or --count estimate.'
            )
    meter = Meter(progress, "Counting orders", sum(sweep.work for _, sweep in planned))
    for shape, sweep in planned:
        shape.exact = sweep.count(meter.advance)
        shape.lower = shape.upper = math.log10(shape.exact)


def _estimate(
    shapes: list[_Shape], budget: _Sampling, effort: float, seed: int, progress: Progress
) -> tuple[float, float] | None:
    """Estimate log₁₀ of the shapes' product and its standard error, if the budget allows."""
    jobs = sum(len(shape.profile) for shape in shapes)
    work_per_particle = max(sum(particle_work(shape.profile) for shape in shapes), 1)
    least_work = work_per_particle * _FEWEST_PARTICLES + _JOB_WORK * jobs
    if least_work > budget.work_allowed * effort:
        return None
    affordable = min(budget.work_aimed_at / work_per_particle, budget.most_particles)
    particles = max(round(effort * affordable), _FEWEST_PARTICLES)
    if any(particles * particle_bytes(shape.profile) > MAX_MEMORY for shape in shapes):
        raise TooLargeError(f"An effort of {effort:g} would pass the memory limit. Ask for less.")

    random, meter = np.random.default_rng(seed), Meter(progress, "Estimating orders", jobs)
    value = variance = 0.0
    for shape in shapes:
        mean, stderr = estimate_log10(shape.profile, particles, random, meter.advance)
        value += shape.times * _within(mean, shape.lower, shape.upper)
        # The copies share one estimate, so their errors add up in full.
        variance += (shape.times * stderr) ** 2
    return value, math.sqrt(variance)


def extensions_of(jobs: Instance, counted: bool) -> Tally:
    """Bound the linear extensions with dependencies, which bound the orders that can be optimal.

    If `counted`, count those of the components whose lattice fits.
    """
    order = constrained_order(jobs)
    if past_limit(jobs):
        return Tally(*outward(0.0, _by_position(order, order.predecessor_counts).sum()))
    # Each layer can be permuted freely.
    lower = _by_component(order, np.log10(places_within(order.layer_bounds)))
    upper = log10_upper_bounds(order)
    counts = []
    if counted:
        for number, lattice in enumerate(lattices_of(jobs)):
            if lattice is not None:
                counts.append(lattice.count())
                lower[number] = upper[number] = math.log10(counts[-1])
    if len(counts) == len(upper):
        return _exactly(math.prod(counts))
    return Tally(*outward(lower.sum(), upper.sum()))


def log10_upper_bounds(order: ConstrainedOrder) -> Floats:
    """Return, for each component, the least of two bounds on the digraph and on its reverse."""
    after, before = order.successor_counts, order.predecessor_counts
    by_position = np.minimum(_by_position(order, before), _by_position(order, after))
    by_out_forest = _by_forest(order, sort_by(after), order.covered_by)
    by_in_forest = _by_forest(order, sort_by(before), order.covers_of)
    return np.min([by_position, by_out_forest, by_in_forest], axis=0)


def _by_position(order: ConstrainedOrder, counts: Ints) -> Floats:
    """Count the orders in which each job has at least its number of jobs before (or after) it.

    Place the job with the largest count first: each has its own positions, less those taken.
    """
    bounds = []
    for start, stop in pairwise(order.component_bounds.tolist()):
        own = np.sort(counts[order.sequence[start:stop]])
        own -= own[0]  # The least count is that of the other components' jobs.
        bounds.append(np.log10(np.arange(1, len(own) + 1) - own).sum())
    return np.array(bounds)


def _by_forest(
    order: ConstrainedOrder, leaves_first: Ints, parents_of: Callable[[int], Ints]
) -> Floats:
    """Keep one arc for each job. A forest has n!/Π (subtree sizes) linear extensions."""
    sizes = np.ones(len(order), np.int64)
    for row in leaves_first.tolist():
        parents = parents_of(row)
        parents = parents[order.component[parents] == order.component[row]]
        if len(parents):  # The product grows most if the smallest tree takes the job.
            sizes[parents[sizes[parents].argmin()]] += sizes[row]
    factors = places_within(order.component_bounds) / sizes[order.sequence]
    return _by_component(order, np.log10(factors))


def _by_component(order: ConstrainedOrder, terms: Floats) -> Floats:
    """Add up terms that stand as the jobs do in the digraph's sequence."""
    return np.add.reduceat(terms, order.component_bounds[:-1])
