"""Which estimate to firm up. docs/algorithms/plan.md explains the method."""

import numpy as np

from dominance.base.arrays import Floats
from dominance.model.forecasting import LEVELS
from dominance.team.forecast.forecaster import Forecaster
from dominance.team.timing.simulation import Draft

#: So many jobs are tried. Each takes one more pass over the scenarios.
_TRIED = 4
#: A large plan takes only some of its scenarios for that: enough for so many durations.
_DURATIONS, _FEWEST_SCENARIOS = 1_000_000, 1000
#: A gain below this share of the margin may be sampling noise.
_NOISE = 0.01


def firming_gains(forecaster: Forecaster, draft: Draft) -> tuple[dict[int, float], float]:
    """Return how much the end's margin shrinks if one job's duration is known, or with no drift.

    The *margin* is the working time from the end's 50 % time to its 85 % time. The jobs come best
    first, and only if they gain.
    """
    work = forecaster.work
    count = max(_DURATIONS // len(work), _FEWEST_SCENARIOS)
    durations = forecaster.durations[:, :count].copy()  # The simulator is slow on a view.

    def ends_of(scenarios: Floats) -> Floats:
        return work.clock.working(forecaster.simulator.run_one(draft, scenarios)[0].max(axis=0))

    def margin_of(ends: Floats) -> float:
        return float(np.ptp(np.quantile(ends, LEVELS)))

    # The drift would make every job go with the end, so the correlations leave it out.
    ends, widths = ends_of(durations), work.left.upper - work.left.lower
    uncertain = np.flatnonzero(widths)
    # A range's width stands for its standard deviation.
    correlations = (durations @ (ends - ends.mean()))[uncertain] / widths[uncertain]

    factors = forecaster.factors[:count] if forecaster.drift else 1
    scenarios = durations * factors
    margin = margin_of(ends_of(scenarios) if forecaster.drift else ends)
    gains = {}
    for job in uncertain[np.argsort(-correlations, kind="stable")[:_TRIED]].tolist():
        scenarios[job] = work.durations[job] * factors
        gain = margin - margin_of(ends_of(scenarios))
        if gain > _NOISE * margin:
            gains[job] = gain
        scenarios[job] = durations[job] * factors
    return dict(sorted(gains.items(), key=lambda item: -item[1])), margin - margin_of(ends)
