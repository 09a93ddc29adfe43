"""Everything about one instance, in one result."""

from dataclasses import dataclass

from dominance.advice import Advice, advise
from dominance.graph.structure import Groups, layers
from dominance.instance import Instance
from dominance.results import Result, Section
from dominance.uncertainty.measures import Measures, measure

__all__ = ["Report", "analyze"]


@dataclass(frozen=True)
class Report(Result):
    """The measures, the layers and the advice."""

    jobs: Instance
    measures: Measures
    layers: Groups
    advice: Advice
    notes: list[str]

    def sections(self) -> list[Section]:
        notes = [Section("Notes", self.notes)] if self.notes else []
        return [*self.advice.sections(), *self.measures.sections(), *notes]


def analyze(jobs: Instance) -> Report:
    """Measure the jobs' uncertainty, and advise an order."""
    measures = measure(jobs)
    notes = list(jobs.notes)
    if measures.phi is None:
        notes.append("Counting the orders would pass the work budget, so φ has bounds only.")
    return Report(jobs, measures, layers(jobs), advise(jobs), notes)
