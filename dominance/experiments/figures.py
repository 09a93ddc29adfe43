"""One cell of a rerun table: our figure, its standard error, and whether the paper's matches."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

import numpy as np

from dominance.arrays import Floats

__all__ = ["Figure", "Statistic", "figure_of"]

#: What a column says of a series: the mean, how many instances of ten, the largest of ten, or
#: a mean that depends on the machine and so cannot match.
Statistic = Literal["mean", "count", "largest", "time"]

#: The instances in each of the papers' series, and the standard errors allowed for a match.
_SERIES, _SIGMAS = 10, 3


@dataclass(frozen=True)
class Figure:
    """Ours and the paper's, as it is printed. `matches` is None where they cannot be compared."""

    value: float | None
    stderr: float | None
    paper: str | None
    matches: bool | None


def figure_of(samples: Sequence[float], statistic: Statistic, paper: str | None) -> Figure:
    """Sum up some runs. The paper's ten instances have a sampling error too, which counts."""
    if not samples:
        return Figure(None, None, paper, None)
    value, spread = _as_in_a_series(np.array(samples, float), statistic)
    stderr = spread * math.sqrt(_SERIES / len(samples))
    if paper is None or statistic == "time":
        return Figure(value, stderr, paper, None)
    if statistic == "count":  # An event that never came up in our runs can still happen.
        chance = (sum(samples) + 1) / (len(samples) + 2)
        spread = math.sqrt(_SERIES * chance * (1 - chance))
    margin = _SIGMAS * math.hypot(stderr, spread)
    least, most = _printed_alike(paper)
    # In a skewed column the margin reaches below 0. Yet ten instances hardly ever all lie below
    # the median, so their mean is at least a tenth of it.
    reachable = statistic != "mean" or most >= float(np.median(samples)) / _SERIES
    return Figure(value, stderr, paper, reachable and least - margin <= value <= most + margin)


def _printed_alike(text: str) -> tuple[float, float]:
    """Return the range of the values that a paper would print as some text."""
    if "–" in text:
        return float(text.split("–")[0]), float(text.split("–")[1])
    if text.startswith("≈"):
        return (0.95, 1) if text == "≈1" else (0, 1e-7)
    half = 0.5 * 10 ** int(Decimal(text).as_tuple().exponent) if "." in text else 0
    return float(text) - half, float(text) + half


def _as_in_a_series(samples: Floats, statistic: Statistic) -> tuple[float, float]:
    """Return the mean and the standard deviation that the statistic has over ten instances."""
    if statistic == "largest":
        ranked = np.sort(samples)
        chances = np.diff(np.linspace(0, 1, len(ranked) + 1) ** _SERIES)
        mean = float(chances @ ranked)
        return mean, math.sqrt(chances @ (ranked - mean) ** 2)
    scale = _SERIES if statistic == "count" else 1
    return scale * float(samples.mean()), scale * float(samples.std(ddof=1)) / math.sqrt(_SERIES)
