"""Which order to run, and why, up to the whole report.

`evaluation` judges one order, and `scorecard` compares those of all methods. `advising` picks one,
with its `reasons`. `report` puts it together, under the first screen of `report_summary`.
"""

from dominance.advice.advising import REGIME_LIMITS, Advice, Saving, advise, regime_of, tighten

__all__ = ["REGIME_LIMITS", "Advice", "Saving", "advise", "regime_of", "tighten"]
