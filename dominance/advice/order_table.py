"""An order as a table for planners: who goes when, and when they will be done."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dominance.base.arrays import Bools, Ints
from dominance.base.results import Passage, Table
from dominance.base.text import figure, listing, positions, printable, short
from dominance.base.time_scale import TimeScale
from dominance.graph.relation import relation_of
from dominance.graph.twins import first_twins
from dominance.model.drift import drifted_end
from dominance.model.forecasting import LEVELS, finish_limits, finish_quantiles
from dominance.model.instance import Instance
from dominance.model.laws import LAWS

#: A table of more rows than this is shown by its start and its end.
_WHOLE_UP_TO = 100
_START, _END = 25, 5
#: The twins that one row spells out, in a whole table and in one that is cut short anyway.
_TWINS_IN_WHOLE, _TWINS_IN_PART = 300, 10


@dataclass(frozen=True)
class OrderRow:
    """One job, or a run of twins: its `cells` of numbers, its `rows` and what it waits for.

    `keys` go with the `names`, and `shown` has the cells of the user's own columns.
    """

    cells: list[str]
    rows: list[int]
    names: list[str]
    after: str
    keys: list[str]
    shown: list[str]


class OrderTable:
    """The rows of an order's table, each made when it is asked for.

    Neighbouring twins share a row, whose times are those of the last of them.
    """

    def __init__(self, jobs: Instance, rows: Ints, law: str) -> None:
        self.jobs, self.rows, self.law = jobs, rows, law
        twins = first_twins(jobs)[rows]
        differs = twins[1:] != twins[:-1]
        for cells in jobs.shown.values():
            in_order = np.array(cells, object)[rows]
            differs |= in_order[1:] != in_order[:-1]
        starts_a_row = np.concatenate([[True], differs, [True]])
        #: Row i of the table has the positions from ``bounds[i]`` up to ``bounds[i + 1]``.
        self.bounds = np.flatnonzero(starts_a_row)
        self.settled = settled_positions(jobs, rows)
        self.earliest, self.latest = finish_limits(jobs, rows)
        self.median, self.safe = finish_quantiles(jobs, rows, LEVELS, law).T
        self.finish_scale = TimeScale.for_times(jobs.unit, float(self.latest[-1]))
        self.job_scale = TimeScale.for_times(jobs.unit, float(np.median(jobs.upper)))

        self.weighted = bool(np.ptp(jobs.weight))
        self.linked = bool(jobs.links)
        self.shown = list(map(short, jobs.shown))
        weight = ["Weight"] if self.weighted else []
        #: The titles over a row's `cells`.
        self.header = ["#", "Estimate", *weight, "Done by", "85% by", "Latest"]
        shared = len(self) < len(rows)
        self.names_header = "Jobs (those in one row may go in any order)" if shared else "Job"
        # Where twins share a row, each key stands before its name instead.
        self._has_key_column = jobs.ids is not None and not shared
        self._waits_for = jobs.links.waits_for()

    def __len__(self) -> int:
        return len(self.bounds) - 1

    @property
    def key(self) -> str:
        """What the marks and the columns mean."""
        sentences = [
            "'Done by' has a 50% chance of being met and '85% by' an 85% chance, if "
            f"{LAWS[self.law].words} and are independent. 'Latest' assumes the longest durations."
        ]
        if self.job_scale != self.finish_scale:
            units = f"Estimates are in {self.job_scale.unit}, finishes in {self.finish_scale.unit}."
            sentences.insert(0, units)
        elif self.finish_scale.unit:
            sentences.insert(0, f"Times are in {self.finish_scale.unit}.")
        marked_rows = np.logical_and.reduceat(self.settled, self.bounds[:-1])
        if marked_rows.any():
            sentences.insert(0, "* This position is settled, whatever the durations.")
        return " ".join(sentences)

    def row(self, index: int) -> OrderRow:
        """Return one row of the table."""
        start, stop = self.bounds[index : index + 2].tolist()
        rows = self.rows[start:stop]
        first = int(rows[0])
        mark = "*" if self.settled[start:stop].all() else ""
        cells = [mark + positions(start + 1, stop), self._estimate(first)]
        if self.weighted:
            cells.append(figure(float(self.jobs.weight[first])))
        scale = self.finish_scale.fitting(float(self.latest[stop - 1]))
        finish = self.finish(stop - 1, scale)
        cells += finish if scale == self.finish_scale else map(scale.with_unit, finish)
        after = listing([self.jobs.names[row] for row in self._waits_for.get(first, ())], most=2)
        ids = self.jobs.ids
        keys = [short(ids[row] or "") if ids else "" for row in rows.tolist()]
        shown = [short(cells[first], 200) for cells in self.jobs.shown.values()]
        return OrderRow(cells, rows.tolist(), self.jobs.names_at(rows), after, keys, shown)

    def finish(self, position: int, scale: TimeScale) -> list[str]:
        """Write the median, the 85 % time and the hard limit of a position, from 0."""
        limits = float(self.earliest[position]), float(self.latest[position])
        times = float(self.median[position]), float(self.safe[position])
        return [*(scale.about(time, *limits) for time in times), scale.at_most(limits[1])]

    def ending(self) -> str:
        """Say when the last job is done, to follow the words "All done"."""
        earliest, latest = self.earliest[-1], self.latest[-1]
        scale = self.finish_scale.fitting(latest)
        median, safe, limit = map(scale.with_unit, self.finish(-1, scale))
        words = (
            f"by about {median}, and 85% sure by {safe}, if the jobs overrun independently. "
            f"At the earliest, {scale.with_unit(scale.at_least(earliest))}; at the latest, {limit}."
        )
        if earliest == latest:
            words = f"at {scale.with_unit(scale.exactly(latest))}: every duration is fixed."
        if self.jobs.origin.spread:
            drifted = scale.with_unit(scale.about(drifted_end(self.jobs, self.law, LEVELS[-1])))
            words += (
                " But single estimates are often all too low or all too high, by more than their "
                f"spread. Allowing for that, it is 85% sure by {drifted}."
            )
        return words

    def passage(self, full: bool = False) -> Passage:
        """Lay the table out, by its start and its end if it is long and `full` is not asked."""
        header = [*self.header, *["Key"] * self._has_key_column, self.names_header, *self.shown]
        if self.linked:
            header.append("After")
        if full or len(self) <= _WHOLE_UP_TO:
            most = len(self.rows) if full else _TWINS_IN_WHOLE
            lines = [self._line(index, most) for index in range(len(self))]
        else:
            shown = [*range(_START), *range(len(self) - _END, len(self))]
            lines = [self._line(index, _TWINS_IN_PART) for index in shown]
            hidden = self.bounds[len(self) - _END] - self.bounds[_START]
            gap = ["⋮", *[""] * (len(header) - 1)]
            names_column = len(self.header) + self._has_key_column
            gap[names_column] = f"({hidden:,} more jobs; --full lists them all)"
            lines.insert(_START, gap)
        align = (">" * len(self.header)).ljust(len(header), "<")  # Only the figures stand right.
        return Passage("", [self.key], Table(header, lines, align))

    def _line(self, index: int, most: int) -> list[str]:
        row = self.row(index)
        names = [printable(name) for name in row.names[:most]]
        if not self._has_key_column:
            keyed = zip(row.keys, names, strict=False)
            names = [f"{key}: {name}" if key else name for key, name in keyed]
        separator = "; " if any("," in name for name in names) else ", "
        text = separator.join(names)
        if len(row.names) > most:
            text += f" and {len(row.names) - most:,} more (--full lists them all)"
        key = row.keys[:1] if self._has_key_column else []
        after = [row.after] if self.linked else []
        return [*row.cells, *key, text, *row.shown, *after]

    def _estimate(self, row: int) -> str:
        jobs = self.jobs
        columns = jobs.lower, jobs.likely, jobs.upper
        points = [float(column[row]) for column in columns if column is not None]
        if points[0] == points[-1]:
            del points[1:]
        scale = self.job_scale.fitting(*points)
        text = ("–" if jobs.likely is None else "/").join(map(scale.exactly, points))
        return text if scale == self.job_scale else scale.with_unit(text)


def order_table(jobs: Instance, order: Sequence[str], law: str) -> OrderTable:
    """Return the table of an order that is given by names."""
    return OrderTable(jobs, jobs.rows_of(order), law)


def settled_positions(jobs: Instance, rows: Ints) -> Bools:
    """Tell for each position whether it has the one job that the digraph allows there."""
    relation = relation_of(jobs)
    return relation.settled[rows] & (relation.sequence == rows)
