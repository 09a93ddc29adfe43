"""The options that say which jobs a command works on, and with which durations."""

import argparse
import csv
import io
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

import dominance as dm
from dominance.base.exact import Column, to_fraction
from dominance.base.text import counted, short
from dominance.base.unicode_matching import Lookup
from dominance.base.unit_names import plain_unit, working_time
from dominance.cli.options import PLAIN_NUMBER, add_options
from dominance.model.instance import per_instance, with_notes
from dominance.model.schema import COLUMNS
from dominance.tables.cells.amounts import Term, converted, parse_range, with_unit
from dominance.tables.cells.numerals import BadCell
from dominance.tables.options import checked_decimal, checked_hours
from dominance.tables.reading import record_of
from dominance.tables.record import Record
from dominance.tables.rows.body import MOST_SHOWN, fault_lines
from dominance.tables.tracked_columns import FLAGGED
from viz.terminal import keep_names, say

#: The help of each keyword argument of `dm.read` that names a column.
COLUMN_OPTIONS = {spec.key: spec.help for spec in COLUMNS if spec.help}
COLUMN_OPTIONS |= {key: f"the column of {spec.holds}, or none" for key, spec in FLAGGED.items()}

_READING = {
    **{f"--{key.replace('_', '-')} HEADER": words for key, words in COLUMN_OPTIONS.items()},
    "--columns ROLES": "what each column holds, from left to right, as in name,skip,lower,upper",
    "--spread SHARE": "widen single estimates: 20% (the default of plan) turns 10 into 8 to 12",
    "--scale WORDS": "the weights that words stand for, as in High=3,Medium=2,Low=1",
    "--sizes WORDS": "the durations that words stand for, as in S=1..2,M=3..5,L=8",
    "--point TIME": "the time that one story point takes, as in 4h",
    "--unit UNIT": "the unit of the durations that have none, as in h or days",
    "--hours-per-day NUMBER": "the hours in a working day (default: 8)",
    "--days-per-week NUMBER": "the days in a working week (default: 5)",
    "--sheet NAME": "which sheet of a workbook to read, or which list in a JSON file",
    "--encoding NAME": "the encoding of a text file, as in cp1251 or shift_jis",
    "--delimiter SIGN": "the character between the cells, or the word tab",
    "--decimal MARK": "the decimal mark: point (1.5) or comma (1,5)",
    "--show HEADERS": "copy these columns into the output, as in Sprint,Customer",
    "--dates ORDER": "how to read a date such as 02/03/2027: dmy (day first) or mdy",
    "--skip-invalid": "skip invalid rows with a warning, instead of stopping",
    "--where HEADER=A,B": "keep only the rows with A or B in this column; != leaves them out",
    "--all-rows": "also treat group rows, finished rows and filtered rows as jobs",
}
_REPLANNING = {
    "--done NAMES": "leave out these finished jobs, separated by commas",
    "--revise NAME=LOW..HIGH": "give a job a new range, as in Design=2..3d",
    "--narrow NAME=LOW..HIGH": "like --revise, but the new range must lie within the old one",
    "--cut FRACTION": "shrink each range towards its likely duration or middle; 0.5 halves it",
}


def add_input_options(parser: argparse.ArgumentParser) -> None:
    """Add FILE, how to read it, and what has changed since it was saved."""
    add_reading_options(parser)
    add_options(parser.add_argument_group("replanning without editing the table"), _REPLANNING)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """Add FILE or what can stand in for it, and the options of `dm.read`."""
    source = parser.add_mutually_exclusive_group(required=True)
    file = "your jobs, as CSV, TSV, xlsx, JSON, Markdown, GraphML or MS Project XML; - reads stdin"
    source.add_argument("file", nargs="?", metavar="FILE", help=file)
    example = f"use a bundled table: {', '.join(dm.EXAMPLES)} (default: {dm.EXAMPLES[0]})"
    source.add_argument("--example", nargs="?", const=dm.EXAMPLES[0], metavar="NAME", help=example)
    title = "reading the table (usually automatic; 'none' says that there is no such column)"
    add_options(parser.add_argument_group(title), _READING)


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    """Return those that were given, as keyword arguments."""
    given = {key: vars(args).get(key) for key in dm.read.__kwdefaults__ or ()}
    return {key: value for key, value in given.items() if value is not None}


def source_name(args: argparse.Namespace) -> str | None:
    """Return what a headline calls the table."""
    return args.example if args.file in (None, "-") else Path(args.file).name


def load_jobs(
    args: argparse.Namespace, tell: bool = True, usual_spread: str | None = None
) -> dm.Instance:
    """Read the jobs that the options name, and `tell` the notes on standard error."""
    options = reading_options(args)
    if args.file is None and options:
        raise dm.InputError(f"--{min(options).replace('_', '-')} is for a FILE, not an example.")
    if args.file is None:
        jobs = dm.example(args.example)
    else:
        jobs = record_of(args.file, options, usual_spread=usual_spread).instance()
    keep_names(jobs.names)
    jobs = _replanned(jobs, args)
    if tell:
        tell_notes(jobs.notes, jobs.warnings)
    return jobs


def load_with_actual(args: argparse.Namespace) -> tuple[dm.Instance, Column]:
    """Read the jobs as `load_jobs` does, and the durations in the column that --actual names."""
    if args.file is None:
        raise dm.InputError("--actual is for a FILE, not an example.")
    record = record_of(args.file, reading_options(args), args.actual)
    as_read = record.instance()
    jobs = _replanned(as_read, args)
    if record.actual is None:
        raise dm.InputError(f"{record.body.grid.label}: --actual needs the header of a column.")
    jobs = _having_actual(jobs, as_read, record)
    keep_names(jobs.names)
    tell_notes(jobs.notes, jobs.warnings)
    return jobs, record.actual.take(as_read.rows_of(jobs.names))


def _replanned(jobs: dm.Instance, args: argparse.Namespace) -> dm.Instance:
    """Apply --narrow, --revise, --done and --cut."""
    if args.narrow or args.revise:
        reader = RangeReader(jobs, args.decimal, args.days_per_week)
        narrowed = _ranges("--narrow", args.narrow or [], jobs, reader)
        revised = _ranges("--revise", args.revise or [], jobs, reader)
        for name in revised:
            if name in narrowed:
                raise dm.InputError(f"--narrow and --revise both name '{short(name)}'. Keep one.")
        jobs = with_notes(jobs.narrow(narrowed).revise(revised), reader.notes)
    if args.done:
        jobs = jobs.without([name for text in args.done for name in split_names(text, jobs)])
    if args.cut is not None:
        jobs = jobs.cut(args.cut)
    return jobs


def tell_notes(notes: Sequence[str], warnings: Sequence[str]) -> None:
    for note in notes:
        say(f"Warning: {note}" if note in warnings else note)


class RangeReader:
    """Turns text into bounds in the jobs' unit. `notes` has what that took for granted."""

    def __init__(self, jobs: dm.Instance, decimal: str | None, days_per_week: Decimal | None):
        self._unit = plain_unit(jobs.unit)
        self._mark = checked_decimal(decimal) or "."
        self._hours = checked_hours(jobs.origin.hours_per_day or 8, days_per_week or 5)
        self.notes: list[str] = []

    def read(self, text: str) -> tuple[Fraction, ...]:
        """Return the two bounds, and any likely value between them. Bad text is a `BadCell`.

        >>> RangeReader(dm.Instance([1], [2], unit="h"), None, None).read("90min..1d")
        (Fraction(3, 2), Fraction(8, 1))
        """
        if len(points := text.split("/")) == 3:  # As a report writes them: 30/40/60.
            return self._three_points(points)
        # Plain numbers go first, since here 3:15 is a range, which in a cell would be a time.
        plain = re.split(r"\.\.|[-–:]| to ", text, maxsplit=1)
        if all(re.fullmatch(PLAIN_NUMBER, end) for end in plain):
            return to_fraction(plain[0]), to_fraction(plain[-1])
        ends = [self._total(end) for end in parse_range(text, self._mark)]
        return ends[0], ends[-1]

    def _three_points(self, points: list[str]) -> tuple[Fraction, ...]:
        """In 2/3/5d the unit counts for all."""
        times = [parse_range(point.strip(), self._mark) for point in points]
        if any(len(ends) > 1 for ends in times):
            raise BadCell("is not three numbers")
        shared_unit = times[-1][0][0].unit
        terms = ([Term(value, unit or shared_unit) for value, unit in time] for (time,) in times)
        return tuple(map(self._total, terms))

    def _total(self, time: list[Term]) -> Fraction:
        return sum(map(self._converted, time), Fraction(0))

    def _converted(self, term: Term) -> Fraction:
        term = with_unit(term, self._unit)
        value = converted(term, self._unit, self._hours)
        units = {term.unit, self._unit}
        rests_on_working_time = len(units) == 2 and not units.isdisjoint({"d", "weeks"})
        if rests_on_working_time and not self.notes:
            self.notes.append(f"New ranges were converted at {working_time(self._hours)}.")
        return value


def _ranges(
    flag: str, texts: list[str], jobs: dm.Instance, reader: RangeReader
) -> dict[str, tuple[Fraction, ...]]:
    ranges = {}
    for text in texts:
        label, _, value = (part.strip() for part in text.rpartition("="))
        usage = f"{flag} takes NAME=LOW..HIGH, NAME=LOW/LIKELY/HIGH or NAME=VALUE"
        if not label:
            raise dm.InputError(f"{usage}, not '{short(text, 80)}'.")
        name = name_of(label, jobs)
        jobs.rows_of([name])  # A mistyped name is refused first, with its suggestion.
        if name in ranges:
            raise dm.InputError(f"{flag} names '{short(name)}' twice.")
        try:
            ranges[name] = reader.read(value)
        except BadCell as fault:
            raise dm.InputError(
                f"{usage}. For '{short(name)}', '{short(value)}' {fault}."
            ) from None
    return ranges


def name_of(text: str, jobs: dm.Instance) -> str:
    """Return the name of the job with this name, or else this key. Other text stays as it is."""
    return _names_by_label(jobs).find(text) or text


@per_instance
def _names_by_label(jobs: dm.Instance) -> Lookup[str]:
    by_key = {key: name for key, name in zip(jobs.ids or (), jobs.names, strict=False) if key}
    return Lookup(by_key | {name: name for name in jobs.names})


def split_names(text: str, jobs: dm.Instance) -> list[str]:
    """Split names or keys at commas or line ends. One that holds either goes in double quotes."""
    labels = _names_by_label(jobs)
    if text in labels:
        return [labels[text]]
    rows = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
    pieces = (piece.strip() for row in rows for piece in row)
    return [labels.find(piece) or piece for piece in pieces if piece]


def _having_actual(jobs: dm.Instance, as_read: dm.Instance, record: Record) -> dm.Instance:
    """Refuse the jobs that have no actual duration, or with --skip-invalid drop them.

    `as_read` is the record's own instance, with the jobs that --done has since taken away.
    """
    body = record.body
    problems = [body.problems.get(body.rows[at]) for at in as_read.rows_of(jobs.names)]
    if not (faults := list(filter(None, problems))):
        return jobs
    sound = np.flatnonzero([problem is None for problem in problems])
    if len(sound) and record.options.skip_invalid:
        skipped = [f"Skipped {fault}. Correct it to include it." for fault in faults[:MOST_SHOWN]]
        if len(faults) > MOST_SHOWN:
            skipped.append(f"Skipped {len(faults) - MOST_SHOWN:,} more with no actual duration.")
        return with_notes(jobs.take(sound), warnings=skipped)

    heading = f"{body.grid.label} has no actual duration for {counted(len(faults), 'job')}:"
    way_out = ["Correct the table, or leave such jobs out with --where, --done or --skip-invalid."]
    lines = [heading, *fault_lines(faults), *(way_out if len(sound) else [])]
    raise dm.InputError("\n".join(lines))
