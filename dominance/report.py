"""Everything about one instance, in one result."""

from dataclasses import dataclass

from dominance.advice import Advice, advise
from dominance.evaluation import Evaluation, evaluate
from dominance.graph.structure import Groups, layers
from dominance.instance import Instance
from dominance.progress import Progress, silent
from dominance.results import Passage, Result
from dominance.uncertainty.measures import Measures, measure

__all__ = ["Report", "analyze"]


@dataclass(frozen=True)
class Report(Result):
    """The measures, the layers and the advice."""

    jobs: Instance
    measures: Measures
    layers: Groups
    advice: Advice
    evaluation: Evaluation
    notes: list[str]

    def passages(self) -> list[Passage]:
        notes = [Passage("Notes", self.notes)] if self.notes else []
        return [
            *self.advice.passages(),
            self.evaluation.stability(most=1),
            *self.measures.passages(),
            *notes,
        ]


def analyze(
    jobs: Instance,
    *,
    count: str = "auto",
    effort: float = 1,
    seed: int = 0,
    progress: Progress = silent,
) -> Report:
    """Measure the jobs' uncertainty, and advise an order."""
    measures = measure(jobs, count, effort=effort, seed=seed, progress=progress)
    notes = list(jobs.notes)
    if measures.phi is None and count != "bounds":
        notes.append("Counting the orders would pass the work budget, so φ has bounds only.")
    advice = advise(jobs)
    evaluation = evaluate(jobs, advice.order, effort=effort)
    return Report(jobs, measures, layers(jobs), advice, evaluation, notes + evaluation.notes)
