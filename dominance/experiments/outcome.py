"""The result of an experiment, in words, as records and as CSV."""

import csv
import io
import math
from dataclasses import asdict, dataclass, field
from typing import Any

from dominance.base.results import Passage, Result, Table
from dominance.base.text import figure, printable, short
from dominance.experiments.designs import EXPERIMENTS
from dominance.experiments.figures import Figure
from dominance.tables.shared.own_format import guarded

__all__ = ["Experiment", "Row"]

_RECORD_KEYS = ("family", "jobs", "delta", "column", "value", "stderr", "paper", "matches")
#: The characters of a terminal's line, and those between two columns.
_WIDTH, _GAP = 100, 2
#: A standard error below this share of its value is only the rounding of equal samples.
_ROUNDING_NOISE = 1e-12
#: With more decimal places, a figure is easier to read with an exponent.
_MOST_PLACES = 7


@dataclass(frozen=True)
class Row:
    """One series of instances in an experiment.

    Attributes
    ----------
    family : str
    jobs : int
    delta : float
        What `generate` was given.
    figures : dict of str to Figure
        By the column's key, or by the name of one of your own methods.

    Examples
    --------
    >>> from dominance import experiment
    >>> row = experiment("2011", runs=2).rows[0]
    >>> row.family, row.jobs, row.delta, row.figures["sm"].matches
    ('2011', 1000, 0.25, True)
    """

    family: str
    jobs: int
    delta: float
    figures: dict[str, Figure]


@dataclass(frozen=True)
class Experiment(Result):
    """The result of `experiment`, which prints as the paper's table beside ours.

    Attributes
    ----------
    name : str
        A key of `EXPERIMENTS`.
    runs : int
        The instances in each row.
    seed : int
    complete : bool
        False if the run was stopped early.
    rows : list of Row
        Those that are finished.
    notes : list of str
        How the paper was read.
    methods : list of str
        The names of the figures that come from your own heuristics.

    Examples
    --------
    >>> from dominance import experiment
    >>> result = experiment("2011", runs=2)
    >>> result.complete, len(result.rows)
    (True, 8)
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
        title = f"{EXPERIMENTS[self.name].title}: {self.runs} instances a row, ± standard error"
        passages = []
        for columns in self._tables():
            header, *cells = zip(*columns, strict=True)
            passages.append(Passage(title, table=Table(header, cells, ">" * len(header))))
            title = "Further columns"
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
        """Return a header, and a line for each of the records.

        Returns
        -------
        str

        Examples
        --------
        >>> from dominance import experiment
        >>> print(*experiment("2011", runs=2).to_csv().splitlines()[:2], sep="\\n")
        family,jobs,delta,column,value,stderr,paper,matches
        2011,1000,0.25,sl,0.0,0.0,0.000000,True
        """
        text = io.StringIO()
        writer = csv.DictWriter(text, _RECORD_KEYS, lineterminator="\n")
        writer.writeheader()
        for record in self.to_records():
            writer.writerow(record | {"column": guarded(printable(record["column"]))})
        return text.getvalue()

    def _tables(self) -> list[list[list[str]]]:
        """Return each table's columns, a heading first in each. The paper's stays beside ours."""
        lead = self._leading_columns()
        tables = [lead.copy()]
        for key, heading in self._headings().items():
            figures = [row.figures[key] for row in self.rows]
            columns = [[heading, *map(_ours, figures)]]
            if any(item.paper for item in figures):
                columns.append(["paper  ", *map(_theirs, figures)])  # Clear of the marks.
            width = sum(max(map(len, column)) + _GAP for column in tables[-1] + columns)
            if width > _WIDTH:
                tables.append(lead.copy())
            tables[-1] += columns
        return tables

    def _leading_columns(self) -> list[list[str]]:
        """Return the columns that say which series a line is, and that every table repeats."""
        sizes = ["n", *(f"{row.jobs:,}" for row in self.rows)]
        deltas = ["δ", *(figure(row.delta) for row in self.rows)]
        families = [row.family for row in self.rows]
        title_tells_family = len(set(families)) == 1 and families[0] in _usual_families(self.name)
        if title_tells_family:
            return [sizes, deltas]
        return [["Family", *families], sizes, deltas]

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
        sentences = []
        if not self.complete:
            sentences.append("The run was stopped early. These are the rows that it finished.")
        matches = [item.matches for row in self.rows for item in row.figures.values()]
        matching, differing = matches.count(True), matches.count(False)
        if matching or differing:
            sentences.append(
                f"{matching:,} figures match the paper's within three standard errors, its "
                f"own sampling error included. {differing:,} do not, and are marked ≠."
            )
        return sentences


def _ours(item: Figure) -> str:
    if item.value is None:
        return "–"
    if not item.stderr or item.stderr < _ROUNDING_NOISE * item.value:
        return figure(item.value)
    # The error keeps one digit, or two if the first is a 1.
    places = max(-math.floor(math.log10(item.stderr / 2)), 0)
    if places > _MOST_PLACES:
        return f"{item.value:.1e} ± {item.stderr:.0e}"
    return f"{item.value:.{places}f} ± {item.stderr:.{places}f}"


def _theirs(item: Figure) -> str:
    mark = "≠" if item.matches is False else " "
    return f"{item.paper or '–'} {mark}"


def _usual_families(name: str) -> set[str]:
    """Return the families of an experiment that are called after it."""
    families = {series.family for series in EXPERIMENTS[name].series()}
    return {family for family in families if family.startswith(name)}
