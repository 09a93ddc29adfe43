"""One cell of a rerun table: our figure, its standard error, and whether the paper's matches.

The statistics are derived in docs/algorithms/reruns.md.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

import numpy as np

from dominance.base.arrays import Floats

#: What a column says of a series: the mean, how many instances of ten, or the largest of ten.
#: The last two are means that test nothing: one depends on the machine, and the other matches by
#: construction or is not the paper's quantity.
Statistic = Literal["mean", "count", "largest", "time", "uncompared"]

#: The instances in each of the papers' series, and the standard errors allowed for a match.
_SERIES, _SIGMAS = 10, 3
#: Figures that differ by less than this share are equal ones, rounded differently.
ROUNDING_NOISE = 1e-12


@dataclass(frozen=True)
class Figure:
    """One cell of an experiment: our figure beside the paper's.

    Attributes
    ----------
    value, stderr : float or None
        Our estimate and its standard error. None where we measure nothing, and the error of a
        single instance is None too.
    paper : str or None
        The paper's figure, as it is printed.
    matches : bool or None
        Whether the two lie within three standard errors (docs/algorithms/reruns.md). None where
        they cannot be compared.

    Examples
    --------
    >>> figure_of([1.0, 3.0], "mean", "2.5")
    Figure(value=2.0, stderr=1.0, paper='2.5', matches=True)
    """

    value: float | None
    stderr: float | None
    paper: str | None
    matches: bool | None


def figure_of(samples: Sequence[float], statistic: Statistic, paper: str | None) -> Figure:
    """Sum up some runs. The paper's ten instances have a sampling error too, which counts."""
    if not samples:
        return Figure(None, None, paper, None)
    if len(samples) == 1:  # One of the user's own instances, which has no spread.
        return Figure(float(samples[0]) * _scale(statistic), None, paper, None)
    value, deviation = _as_in_a_series(np.array(samples, float), statistic)
    stderr = deviation * math.sqrt(_SERIES / len(samples))
    if paper is None or statistic in ("time", "uncompared"):
        return Figure(value, stderr, paper, None)
    if statistic == "count":  # An event that never came up in our runs can still happen.
        chance = (sum(samples) + 1) / (len(samples) + 2)
        deviation = math.sqrt(_SERIES * chance * (1 - chance))
    margin = _SIGMAS * math.hypot(stderr, deviation)
    least, most = _printed_alike(paper)
    close = least - margin <= value <= most + margin
    # In a skewed column the margin reaches below 0. Yet ten instances hardly ever all lie below
    # the median, so their mean is at least a tenth of it.
    reachable = statistic != "mean" or most >= float(np.median(samples)) / _SERIES
    return Figure(value, stderr, paper, close and reachable)


def paired_figure(first: Sequence[float], second: Sequence[float]) -> Figure:
    """Sum up the differences of two methods' errors, run by run. Either may have no runs."""
    if not first or not second:
        return figure_of([], "mean", None)
    are_equal = np.isclose(first, second, rtol=ROUNDING_NOISE, atol=0)
    return figure_of(np.where(are_equal, 0, np.subtract(first, second)).tolist(), "mean", None)


def _printed_alike(text: str) -> tuple[float, float]:
    """Return the range of the values that a paper would print as some text."""
    if "–" in text:
        least, most = text.split("–")
        return float(least), float(most)
    # The 2011 paper does not say how near these two are. The ranges are our reading.
    if text == "≈1":
        return 0.95, 1
    if text.startswith("≈"):
        return 0, 1e-7
    if "." not in text:  # A count, which is exact.
        return float(text), float(text)
    last_digit = 10 ** int(Decimal(text).as_tuple().exponent)
    return float(text) - last_digit / 2, float(text) + last_digit / 2


def _as_in_a_series(samples: Floats, statistic: Statistic) -> tuple[float, float]:
    """Return the mean and the standard deviation that the statistic has over ten instances."""
    if statistic == "largest":
        # Ten draws all lie among the k smallest of m samples with the chance (k / m)¹⁰.
        ranked = np.sort(samples)
        chances = np.diff(np.linspace(0, 1, len(ranked) + 1) ** _SERIES)
        mean = float(chances @ ranked)
        return mean, math.sqrt(chances @ (ranked - mean) ** 2)
    scale = _scale(statistic)
    mean, deviation = scale * float(samples.mean()), scale * float(samples.std(ddof=1))
    return mean, deviation / math.sqrt(_SERIES)


def _scale(statistic: Statistic) -> int:
    return _SERIES if statistic == "count" else 1  # A count is ten times a mean of 0s and 1s.
