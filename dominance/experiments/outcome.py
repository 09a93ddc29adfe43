"""The result of an experiment, in words and as CSV."""

import csv
import io
import math
from dataclasses import astuple, dataclass

from dominance.experiments.designs import EXPERIMENTS
from dominance.experiments.figures import Figure
from dominance.results import Passage, Result, Table
from dominance.text import figure

__all__ = ["Experiment", "Row"]


@dataclass(frozen=True)
class Row:
    """One series of instances, with a figure for each column."""

    family: str
    jobs: int
    delta: float
    figures: dict[str, Figure]


@dataclass(frozen=True)
class Experiment(Result):
    """The `rows` that are finished, each of `runs` instances. `complete` says whether all are."""

    name: str
    runs: int
    seed: int
    complete: bool
    rows: list[Row]
    notes: list[str]

    def passages(self) -> list[Passage]:
        """Lay the columns out in as many tables as it takes to fit a terminal."""
        design = EXPERIMENTS[self.name]
        families = [row.family for row in self.rows]
        lead = [] if set(families) == {self.name} else [["Family", *families]]
        lead += [["n", *(f"{row.jobs:,}" for row in self.rows)]]
        lead += [["δ", *(figure(row.delta) for row in self.rows)]]
        tables = [lead.copy()]
        for key, (label, _) in design.columns.items():
            figures = [row.figures[key] for row in self.rows]
            columns = [[label, *map(_ours, figures)]]
            if any(item.paper for item in figures):
                columns.append(["paper  ", *map(_theirs, figures)])
            if sum(max(map(len, column)) + 2 for column in tables[-1] + columns) > 100:
                tables.append(lead.copy())
            tables[-1] += columns

        passages = []
        for number, columns in enumerate(tables):
            header, *cells = zip(*columns, strict=True)
            title = (
                "Further columns"
                if number
                else f"{design.title}: {self.runs} instances a row, ± standard error"
            )
            passages.append(Passage(title, table=Table(header, cells, ">" * len(header))))
        return [*passages, Passage("Notes", self._verdict() + self.notes)]

    def to_csv(self) -> str:
        """Return a line for each figure."""
        writer = csv.writer(text := io.StringIO(), lineterminator="\n")
        writer.writerow(
            ["family", "jobs", "delta", "column", "value", "stderr", "paper", "matches"]
        )
        for row in self.rows:
            for key, item in row.figures.items():
                writer.writerow([row.family, row.jobs, row.delta, key, *astuple(item)])
        return text.getvalue()

    def _verdict(self) -> list[str]:
        matches = [item.matches for row in self.rows for item in row.figures.values()]
        verdict = (
            f"{matches.count(True):,} figures match the paper's within three standard errors, its "
            f"own sampling error included. {matches.count(False):,} do not, and are marked ≠."
        )
        stopped = "The run was stopped early. These are the rows that it finished."
        return [stopped] * (not self.complete) + [verdict] * bool({True, False} & set(matches))


def _ours(item: Figure) -> str:
    if item.value is None:
        return "–"
    if not item.stderr or item.stderr < 1e-12 * item.value:
        return figure(item.value)
    places = max(-math.floor(math.log10(item.stderr / 2)), 0)
    if places > 7:
        return f"{item.value:.1e} ± {item.stderr:.0e}"
    return f"{item.value:.{places}f} ± {item.stderr:.{places}f}"


def _theirs(item: Figure) -> str:
    return f"{item.paper or '–'} {'≠' if item.matches is False else ' '}"
