"""An experiment as tables of text: ours beside the paper's, and the user's methods beside ours."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from dominance.base.results import Passage, Table, notes_passages
from dominance.base.text import counted, figure, printable, short
from dominance.experiments.designs import EXPERIMENTS, Yardstick
from dominance.experiments.figures import ROUNDING_NOISE, Figure, paired_figure

if TYPE_CHECKING:
    from dominance.experiments.outcome import Experiment, Row

#: A heading, and a cell for each row.
Column = list[str]

#: The characters of a terminal's line, and those between two columns.
_WIDTH, _GAP = 100, 2
#: With more decimal places, a figure is easier to read with an exponent.
_MOST_PLACES = 7


def passages_of(experiment: Experiment) -> list[Passage]:
    """Return the tables, and then the notes."""
    design = EXPERIMENTS[experiment.name]
    sections: list[tuple[str, Iterable[list[Column]]]] = []
    if experiment.methods:
        for yardstick in design.yardsticks:
            errors = errors_of(experiment, yardstick)
            sections.append(("Further columns", _alone(errors, yardstick.heading)))
        paired = f"Paired differences in {design.yardstick.quantity}: below 0, the first is better"
        sections.append((paired, _alone(differences_of(experiment), "{}")))
    sections.append(("Further columns", _beside_the_paper(experiment)))

    lead = _leading_columns(experiment)
    tables = [(title, table) for title, groups in sections for table in _tables(lead, groups)]
    each = f"{counted(experiment.runs, 'instance')} a row, " if _equal_runs(experiment) else ""
    tables[0] = f"{title_of(experiment)}: {each}± standard error", tables[0][1]
    passages = [Passage(title, table=table) for title, table in tables]
    return passages + notes_passages(_verdict(experiment) + experiment.notes)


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
    return {
        f"{names[keys[0]]} − {names[key]}": [
            paired_figure(errors[keys[0]], errors[key]) for errors in runs
        ]
        for key in keys[1:]
    }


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
