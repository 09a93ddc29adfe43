"""|S(T)| as a product over components, each found in the best way that the budget allows."""

import math
from dataclasses import dataclass, field

import numpy as np

from dominance.arrays import Ints
from dominance.errors import TooLargeError
from dominance.graph.interval_order import IntervalOrder
from dominance.progress import Meter, Progress
from dominance.uncertainty.bounds import log10_bounds, outward, profile_of
from dominance.uncertainty.counting import MAX_MEMORY, cheapest_sweep
from dominance.uncertainty.sampling import estimate_log10, particle_bytes, particle_work

__all__ = ["COUNTS", "Tally", "tally"]

COUNTS = ("auto", "exact", "estimate", "bounds")

#: The additions that ``auto`` may spend on exact counts.
_EXACT_WORK = 2e7
#: For an estimate: the steps aimed at, the steps allowed, and the most particles in a run.
_SAMPLING = {"auto": (6.4e7, 2.4e8, 768), "estimate": (1.6e9, 1.6e10, 6144)}
#: With fewer particles in a run, large components give too wide an error to be of use.
_FEWEST_PARTICLES = 128
#: What the calls for one job cost, in steps.
_JOB_WORK = 8e3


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
        return self.upper - self.lower > 1e-12 * self.upper


def tally(order: IntervalOrder, count: str, effort: float, seed: int, progress: Progress) -> Tally:
    """Count the linear extensions of an interval order. See `measure` for the arguments."""
    if count == "bounds":
        lower, upper = log10_bounds(order)
        return Tally(*outward(float(lower.sum()), float(upper.sum())))

    shapes = _shapes(order)
    countable = [shape for shape in shapes if count != "estimate" or not shape.open]
    _count(countable, math.inf if count == "exact" else _EXACT_WORK * effort, progress)
    if all(shape.exact for shape in shapes):
        exact = math.prod((shape.exact or 1) ** shape.times for shape in shapes)
        value = math.log10(exact)
        return Tally(value, value, value, 0.0, exact)

    least, most = outward(
        math.fsum(shape.lower * shape.times for shape in shapes),
        math.fsum(shape.upper * shape.times for shape in shapes),
    )
    estimate = _estimate([shape for shape in shapes if shape.open], count, effort, seed, progress)
    if estimate is None:
        return Tally(least, most)
    value = estimate[0] + math.fsum(s.lower * s.times for s in shapes if not s.open)
    return Tally(least, most, min(max(value, least), most), estimate[1])


def _shapes(order: IntervalOrder) -> list[_Shape]:
    """Return the components that have a choice of order, smallest first."""
    lower, upper = log10_bounds(order)
    bounds = order.component_bounds
    profile = profile_of(order) - np.repeat(bounds[:-1], np.diff(bounds))
    shapes: dict[bytes, _Shape] = {}
    for part in np.flatnonzero(upper > 0).tolist():
        own = profile[bounds[part] : bounds[part + 1]]
        shapes.setdefault(own.tobytes(), _Shape(own, lower[part], upper[part])).times += 1
    return sorted(shapes.values(), key=lambda shape: shape.upper)


def _count(shapes: list[_Shape], budget: float, progress: Progress) -> None:
    """Count the shapes that fit the budget. All are planned first, so a refusal comes at once."""
    planned = []
    for shape in shapes:
        if sweep := cheapest_sweep(shape.profile, budget):
            planned.append((shape, sweep))
            budget -= sweep.work
        elif budget == math.inf:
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
    shapes: list[_Shape], count: str, effort: float, seed: int, progress: Progress
) -> tuple[float, float] | None:
    """Estimate log₁₀ of the shapes' product and its standard error, if the budget allows."""
    aim, allowed, most = _SAMPLING[count]
    jobs = sum(len(shape.profile) for shape in shapes)
    work = max(sum(particle_work(shape.profile) for shape in shapes), 1)
    if work * _FEWEST_PARTICLES + _JOB_WORK * jobs > allowed * effort:
        return None
    particles = max(round(effort * min(aim / work, most)), _FEWEST_PARTICLES)
    if any(particles * particle_bytes(shape.profile) > MAX_MEMORY for shape in shapes):
        raise TooLargeError(f"An effort of {effort:g} would pass the memory limit. Ask for less.")

    random, meter = np.random.default_rng(seed), Meter(progress, "Estimating orders", jobs)
    value = variance = 0.0
    for shape in shapes:
        mean, stderr = estimate_log10(shape.profile, particles, random, meter.advance)
        value += shape.times * min(max(mean, shape.lower), shape.upper)
        variance += (shape.times * stderr) ** 2
    return value, math.sqrt(variance)
