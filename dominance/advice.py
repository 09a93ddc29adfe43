"""Which order to run, and why."""

from dataclasses import dataclass

from dominance.graph.ranks import interval_order
from dominance.instance import Instance
from dominance.methods.catalog import schedule
from dominance.reasons import first_jobs, openness, settled_positions
from dominance.results import Passage, Result
from dominance.text import steps
from dominance.uncertainty.measures import mu_of

__all__ = ["Advice", "advise", "regime_of"]


@dataclass(frozen=True)
class Advice(Result):
    """An order, with the reasons for it."""

    regime: str
    method: str
    order: list[str]
    reasons: list[str]

    def passages(self) -> list[Passage]:
        return [
            Passage(f"Run the jobs in this order (method: {self.method})", steps=steps(self.order)),
            Passage("Why", self.reasons),
        ]


def regime_of(jobs: Instance) -> str:
    """Say in a word how much of the order is open."""
    order, mu = interval_order(jobs), mu_of(jobs)
    if order.settled.all():
        return "certain"
    if not order.arcs:
        return "total"
    return "low" if mu < 0.1 else "moderate" if mu < 0.5 else "high"


def advise(jobs: Instance) -> Advice:
    """Choose an order, and give the reasons."""
    regime = regime_of(jobs)
    reasons = [openness(jobs, regime)]
    if regime != "certain":
        reasons.append(f"{settled_positions(jobs)} {first_jobs(jobs)}")
    return Advice(regime, "priority", schedule(jobs).order, reasons)
