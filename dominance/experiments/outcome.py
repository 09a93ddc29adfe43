"""The result of an experiment: its figures and its runs, and its tables beside the paper's."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from dominance.base.errors import InputError
from dominance.base.results import Passage, Result, Table, notes_passages
from dominance.base.tex import latex
from dominance.base.text import counted, figure, printable, short
from dominance.experiments.designs import EXPERIMENTS, Yardstick
from dominance.experiments.figures import ROUNDING_NOISE, Figure, paired_figure
from dominance.methods.catalog import same_method
from dominance.tables.shared.own_format import guarded

_RECORD_KEYS = ("family", "jobs", "delta", "column", "value", "stderr", "paper", "matches")
_RUN_KEYS = ("family", "jobs", "delta", "run", "method", "error")


#: A heading, and a cell for each row.
Column = list[str]

#: The characters of a terminal's line, and those between two columns.
_WIDTH, _GAP = 100, 2
#: With more decimal places, a figure is easier to read with an exponent.
_MOST_PLACES = 7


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
        design = EXPERIMENTS[self.name]
        sections: list[tuple[str, Iterable[list[Column]]]] = []
        if self.methods:
            for yardstick in design.yardsticks:
                errors = errors_of(self, yardstick)
                sections.append(("Further columns", _alone(errors, yardstick.heading)))
            quantity = design.yardstick.quantity
            paired = f"Paired differences in {quantity}: below 0, the first is better"
            sections.append((paired, _alone(differences_of(self), "{}")))
        sections.append(("Further columns", _beside_the_paper(self)))

        lead = _leading_columns(self)
        tables = [(title, table) for title, groups in sections for table in _tables(lead, groups)]
        each = f"{counted(self.runs, 'instance')} per row, " if _equal_runs(self) else ""
        tables[0] = f"{title_of(self)}: {each}± standard error", tables[0][1]
        passages = [Passage(title, table=table) for title, table in tables]
        return passages + notes_passages(_verdict(self) + self.notes)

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


def _is_rerun(experiment: Experiment) -> bool:
    """Tell whether every row is one of a paper's."""
    return all(any(item.paper for item in row.figures.values()) for row in experiment.rows)


def has_own_instances(rows: Sequence[Row]) -> bool:
    """Tell whether the instances are the user's, which no δ describes. They are never mixed in."""
    return any(row.delta is None for row in rows)


def is_as_designed(experiment: Experiment) -> bool:
    """Tell whether the design's own title and plot fit: a paper's rows, or losses against μ."""
    if experiment.name == "advice":
        return not has_own_instances(experiment.rows)
    return _is_rerun(experiment)


def title_of(experiment: Experiment) -> str:
    """Name a paper's tables only if the rows are theirs."""
    if is_as_designed(experiment):
        return EXPERIMENTS[experiment.name].title
    return "Each method's loss" if experiment.name == "advice" else "Each method's error"


def errors_of(experiment: Experiment, yardstick: Yardstick) -> dict[str, list[Figure]]:
    """Return each method's figures by its name, the user's first. Those with none are left out."""
    names, found = _method_names(experiment), {}
    for key, name in names.items():
        column = yardstick.key.format(key)
        # The largest Δ of "a" has no column if another method is labelled "max_a".
        is_another_label = column != key and column in names
        if not is_another_label and (figures := _measured(experiment, column)):
            found[name] = figures
    return found


def differences_of(experiment: Experiment) -> dict[str, list[Figure]]:
    """Return the first method's errors less each other's, by a heading such as "mine − SUM"."""
    runs = [row.errors or {} for row in experiment.rows]
    names = _method_names(experiment)
    keys = [key for key in names if any(errors.get(key) for errors in runs)]
    differences = {}
    for key in keys[1:]:
        figures = [paired_figure(errors[keys[0]], errors[key]) for errors in runs]
        differences[f"{names[keys[0]]} − {names[key]}"] = figures
    return differences


def size_of(row: Row) -> str:
    """Write a row's number of jobs, or their range."""
    sizes = row.sizes or [row.jobs or 0]
    return "–".join(f"{size:,}" for size in sorted({min(sizes), max(sizes)}))


def _method_names(experiment: Experiment) -> dict[str, str]:
    """Return a distinct name for each method's key, the user's first.

    One of ours that the user gave again, with the same name and figures, is listed only as theirs.
    """
    ours = EXPERIMENTS[experiment.name].methods
    names = {label: ours.get(label, short(label)) for label in experiment.methods}
    if len(set(names.values())) < len(names):  # Long labels can differ only where they are cut.
        names = {label: printable(label) for label in names}
    for key, name in ours.items():
        namesake = next((label for label in names if names[label] == name), None)
        if namesake is None:
            names[key] = name
        elif _values(experiment, namesake) != _values(experiment, key):
            names[key] = f"our {name}"
    return names


def _values(experiment: Experiment, key: str) -> list[float | None]:
    return [item.value for item in _measured(experiment, key)]


def _measured(experiment: Experiment, key: str) -> list[Figure]:
    """Return a column's figures, or none if it is empty. A stored result may lack the column."""
    figures = [row.figures[key] for row in experiment.rows if key in row.figures]
    return figures if any(item.value is not None for item in figures) else []


def _alone(columns: dict[str, list[Figure]], heading: str) -> Iterator[list[Column]]:
    """Yield each column as a group of its own, with no paper's figures beside it."""
    for name, figures in columns.items():
        yield [[heading.format(name), *map(_ours, figures)]]


def _beside_the_paper(experiment: Experiment) -> Iterator[list[Column]]:
    """Yield each of the design's columns with the paper's, unless it is empty or shown already."""
    design = EXPERIMENTS[experiment.name]
    of_methods = {stick.key.format(key) for stick in design.yardsticks for key in design.methods}
    for key, (heading, _) in design.columns.items():
        figures = [row.figures[key] for row in experiment.rows if key in row.figures]
        ours, theirs = list(map(_ours, figures)), list(map(_theirs, figures))
        is_measured = bool(_measured(experiment, key))
        is_in_paper = any(item.paper for item in figures)
        if is_measured and is_in_paper:
            yield [[heading, *ours], ["paper  ", *theirs]]  # The spaces keep clear of the marks.
        elif is_measured and not (experiment.methods and key in of_methods):
            yield [[heading, *ours]]
        elif is_in_paper and _is_rerun(experiment) and not experiment.methods:
            yield [[f"{heading}, paper  ", *theirs]]


def _tables(lead: list[Column], groups: Iterable[list[Column]]) -> Iterator[Table]:
    """Fill tables as wide as a terminal. The columns of a group stay together."""
    tables: list[list[Column]] = []
    for group in groups:
        if not tables or _width(tables[-1] + group) > _WIDTH:
            tables.append(lead.copy())
        tables[-1] += group
    for columns in tables:
        header, *cells = zip(*columns, strict=True)
        yield Table(header, cells, ">" * len(header))


def _width(columns: list[Column]) -> int:
    return sum(max(map(len, column)) + _GAP for column in columns)


def _leading_columns(experiment: Experiment) -> list[Column]:
    """Return the columns that say which series a line is, and that every table repeats."""
    rows = experiment.rows
    families = [printable(row.family) for row in rows]
    sizes = ["n", *map(size_of, rows)]
    if has_own_instances(rows):
        lead = [["Instances", *families], sizes]
        if not _equal_runs(experiment):
            lead.append(["Runs", *(f"{len(row.sizes or ()):,}" for row in rows)])
        return lead
    deltas = ["δ", *(figure(row.delta or 0) for row in rows)]
    usual = {series.family for series in EXPERIMENTS[experiment.name].series()}
    if len(set(families)) == 1 and families[0] in usual and _is_rerun(experiment):
        return [sizes, deltas]  # The title tells the family.
    return [["Family", *families], sizes, deltas]


def _equal_runs(experiment: Experiment) -> bool:
    return len({len(row.sizes or ()) for row in experiment.rows}) <= 1


def _verdict(experiment: Experiment) -> list[str]:
    sentences = []
    if not experiment.complete:
        sentences.append("The run was stopped early. These are the rows that it finished.")
    matches = [item.matches for row in experiment.rows for item in row.figures.values()]
    matching, differing = matches.count(True), matches.count(False)
    if matching or differing:
        sentences.append(
            f"{matching:,} figures match the paper's within three standard errors, its "
            f"own sampling error included. {differing:,} do not, and are marked ≠."
        )
    return sentences


def _ours(item: Figure) -> str:
    """Write a figure to the digit of its standard error."""
    if item.value is None:
        return "–"
    sign = "−" if item.value < 0 else ""
    size = abs(item.value)
    if not item.stderr or item.stderr < ROUNDING_NOISE * size:
        return sign + figure(size)
    # The error keeps one digit, or two if the first is a 1.
    places = max(-math.floor(math.log10(item.stderr / 2)), 0)
    if places > _MOST_PLACES:
        return f"{sign}{size:.1e} ± {item.stderr:.0e}"
    return f"{sign}{size:.{places}f} ± {item.stderr:.{places}f}"


def _theirs(item: Figure) -> str:
    mark = "≠" if item.matches is False else " "
    return f"{item.paper or '–'} {mark}"
