"""The result of an experiment: its figures, its runs, and their paired differences."""

import csv
import io
from dataclasses import asdict, dataclass, field
from typing import Any

from dominance.base.errors import InputError
from dominance.base.results import Passage, Result
from dominance.base.tex import latex
from dominance.base.text import printable, short
from dominance.experiments.designs import EXPERIMENTS
from dominance.experiments.figures import Figure, paired_figure
from dominance.experiments.layout import passages_of
from dominance.methods.catalog import same_method
from dominance.tables.shared.own_format import guarded

_RECORD_KEYS = ("family", "jobs", "delta", "column", "value", "stderr", "paper", "matches")
_RUN_KEYS = ("family", "jobs", "delta", "run", "method", "error")


@dataclass(frozen=True)
class Row:
    """One series of instances in an experiment.

    Attributes
    ----------
    family : str
    jobs : int or None
    delta : float or None
        What `generate` was given. For your own instances: their label, their size if they have
        one size, and None.
    figures : dict of str to Figure
        By the column's key, or by the name of one of your own methods.
    errors : dict of str to list of float, or None
        Each method's error in each run, by the same key. None in a result stored without its runs.
    sizes : list of int, or None
        The number of jobs in each run.

    Examples
    --------
    >>> from dominance import experiment
    >>> row = experiment("2011", runs=2).rows[0]
    >>> row.family, row.jobs, row.delta, row.figures["sm"].matches
    ('2011', 1000, 0.25, True)
    """

    family: str
    jobs: int | None
    delta: float | None
    figures: dict[str, Figure]
    errors: dict[str, list[float]] | None = field(default=None, repr=False)
    sizes: list[int] | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Experiment(Result):
    """The result of `experiment`, which prints as the paper's table beside ours.

    Attributes
    ----------
    name : str
        A key of `EXPERIMENTS`.
    runs : int
        The instances in each row, or the most if your own lists differ in length.
    seed : int
    complete : bool
        False if the run was stopped early.
    rows : list of Row
        Those that are finished.
    notes : list of str
        How the paper was read.
    methods : list of str
        The labels of the methods that you gave.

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
        return passages_of(self)

    def compare(self, a: str, b: str) -> list[dict[str, Any]]:
        """Return how much larger one method's error is than another's, on the same instances.

        What makes an instance hard for both cancels out, so the standard error is often far below
        that of either mean. See docs/algorithms/reruns.md.

        Parameters
        ----------
        a, b : str
            The label of one of your methods, or the name or key of one of the experiment's.

        Returns
        -------
        list of dict
            For each row: its `family`, `jobs` and `delta`, the mean `difference` a − b in the unit
            of the errors, and its `stderr`. A negative difference favours `a`.

        Examples
        --------
        >>> from dominance import experiment
        >>> result = experiment("2009", jobs=[100], deltas=[25], methods=["mid-point"])
        >>> (row,) = result.compare("SUM", "mid-point")
        >>> row["stderr"] < result.rows[0].figures["sum"].stderr / 5
        True
        """
        check_has_runs(self)
        first, second = self._key_of(a), self._key_of(b)
        records = []
        for row in self.rows:
            errors = row.errors or {}
            found = paired_figure(errors[first], errors[second])
            records.append(_series_of(row) | {"difference": found.value, "stderr": found.stderr})
        return records

    def to_records(self, per_run: bool = False) -> list[dict[str, Any]]:
        """Return a flat row for each figure, or for each run, for a data frame.

        Parameters
        ----------
        per_run : bool
            Give a row for each instance and method.

        Returns
        -------
        list of dict
            The series' `family`, `jobs` and `delta`, the figure's key as `column`, and its
            `value`, `stderr`, `paper` and `matches`. `paper` is text, as it is printed.
            Per run, the series is followed by `run`, from 0, the key as `method`, and the `error`.

        Examples
        --------
        >>> from dominance import experiment
        >>> record = experiment("2011", runs=2).to_records()[0]
        >>> record["jobs"], record["delta"], record["column"], record["value"], record["paper"]
        (1000, 0.25, 'sl', 0.0, '0.000000')
        """
        if not per_run:
            return [
                _series_of(row) | {"column": key} | asdict(item)
                for row in self.rows
                for key, item in row.figures.items()
            ]
        check_has_runs(self)
        return [
            _series_of(row) | {"jobs": size, "run": run, "method": key, "error": errors[run]}
            for row in self.rows
            for run, size in enumerate(row.sizes or ())
            for key, errors in (row.errors or {}).items()
            if errors
        ]

    def to_csv(self, per_run: bool = False) -> str:
        """Return a header, and a line for each of the records.

        Parameters
        ----------
        per_run : bool
            As for `to_records`.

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
        writer = csv.DictWriter(text, _RUN_KEYS if per_run else _RECORD_KEYS, lineterminator="\n")
        writer.writeheader()
        users_text = ("family", "method" if per_run else "column")
        for record in self.to_records(per_run):
            writer.writerow(record | {key: guarded(printable(record[key])) for key in users_text})
        return text.getvalue()

    def to_latex(self) -> str:
        r"""Return the printed tables for LaTeX's ``\input``. They need no package.

        Returns
        -------
        str
            A ``tabular`` for each table, with names escaped. Titles and notes are comments.

        Examples
        --------
        >>> from dominance import experiment
        >>> result = experiment("2019", runs=2, jobs=[9], methods={"a_1": "WSPT"})
        >>> r"$\Delta$ of a\_1, \%" in result.to_latex()
        True
        """
        return latex(self.passages())

    def _key_of(self, method: str) -> str:
        """Return the key of a method's errors. The user's labels go before our names."""
        ours = EXPERIMENTS[self.name].methods
        if isinstance(method, str) and method in (*self.methods, *ours):
            return method
        for key, name in ours.items():
            if same_method(method, name):
                return key
        known = ", ".join(dict.fromkeys([*map(short, self.methods), *ours.values()]))
        raise InputError(
            f"This experiment did not run {short(repr(method))}. Choose from: {known}. "
            "For another method, run it again with methods=."
        )


def check_has_runs(experiment: Experiment) -> None:
    """Refuse a result that was stored with its means alone."""
    if any(row.errors is None for row in experiment.rows):
        raise InputError(
            "This result was stored without its runs. Run the experiment again with the seed "
            f"{experiment.seed}, which gives the same instances."
        )


def _series_of(row: Row) -> dict[str, Any]:
    return {"family": row.family, "jobs": row.jobs, "delta": row.delta}
