"""The result of an experiment, in words, as records and as CSV."""

import csv
import io
import math
from dataclasses import asdict, dataclass, field
from typing import Any

from dominance.experiments.designs import EXPERIMENTS
from dominance.experiments.figures import Figure
from dominance.results import Passage, Result, Table
from dominance.tables.escaping import guarded
from dominance.text import figure, printable, short

__all__ = ["Experiment", "Row"]

_RECORD_KEYS = ("family", "jobs", "delta", "column", "value", "stderr", "paper", "matches")


@dataclass(frozen=True)
class Row:
    """One series of instances, with a figure for each column."""

    family: str
    jobs: int
    delta: float
    figures: dict[str, Figure]


@dataclass(frozen=True)
class Experiment(Result):
    """The `rows` that are finished, each of `runs` instances. `complete` says whether all are.

    `methods` names the figures that come from the user's own heuristics.
    """

    name: str
    runs: int
    seed: int
    complete: bool
    rows: list[Row]
    notes: list[str]
    methods: list[str] = field(default_factory=list)

    def passages(self) -> list[Passage]:
        """Lay the columns out in as many tables as it takes to fit a terminal."""
        design = EXPERIMENTS[self.name]
        families = [row.family for row in self.rows]
        title_tells_family = len(set(families)) == 1 and families[0].startswith(self.name)
        lead = [] if title_tells_family else [["Family", *families]]
        lead += [["n", *(f"{row.jobs:,}" for row in self.rows)]]
        lead += [["δ", *(figure(row.delta) for row in self.rows)]]
        tables = [lead.copy()]
        for key, label in self._headings().items():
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

    def to_records(self) -> list[dict[str, Any]]:
        """Return a flat row for each figure, for a data frame.

        Returns
        -------
        list of dict
            The series' `family`, `jobs` and `delta`, the figure's key as `column`, and its
            `value`, `stderr`, `paper` and `matches`. `paper` is text, as it is printed.

        Examples
        --------
        >>> from dominance import experiment
        >>> record = experiment("2011", runs=2).to_records()[0]
        >>> record["jobs"], record["delta"], record["column"], record["value"], record["paper"]
        (1000, 0.25, 'sl', 0.0, '0.000000')
        """
        return [
            {"family": row.family, "jobs": row.jobs, "delta": row.delta, "column": key}
            | asdict(item)
            for row in self.rows
            for key, item in row.figures.items()
        ]

    def to_csv(self) -> str:
        """Return a line for each of the records."""
        text = io.StringIO()
        writer = csv.DictWriter(text, _RECORD_KEYS, lineterminator="\n")
        writer.writeheader()
        for record in self.to_records():
            writer.writerow(record | {"column": guarded(printable(record["column"]))})
        return text.getvalue()

    def _headings(self) -> dict[str, str]:
        """Return the columns' headings by key. A stored result may lack one of today's columns."""
        design = EXPERIMENTS[self.name]
        ours = {
            key: heading
            for key, (heading, _) in design.columns.items()
            if all(key in row.figures for row in self.rows)
        }
        return ours | {name: design.yardstick.heading.format(short(name)) for name in self.methods}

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
