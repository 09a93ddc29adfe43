"""The dates and chances of the chosen plan, and what holds it up."""

from dominance.team.forecast.forecaster import NOTHING, Forecast, Forecaster

__all__ = ["NOTHING", "Forecast", "Forecaster"]
