"""A table's keys and links, from the cells to pairs of jobs."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from itertools import product

from dominance.base.text import counted, listing, short
from dominance.model.dependencies import passed_on, split_links
from dominance.model.links import Links
from dominance.tables.cells.amounts import is_blank, looks_numeric
from dominance.tables.cells.dependency_words import Direction, key_rank
from dominance.tables.cells.lags import START_TO_FINISH, split_terms, terms_in
from dominance.tables.dependencies import detection, ties
from dominance.tables.dependencies.references import Directory, Reference, references_in
from dominance.tables.dependencies.separate_table import LinkSheet
from dominance.tables.dependencies.ties import Terms, Tie
from dominance.tables.options import ReadOptions
from dominance.tables.rows.body import Body, Fate
from dominance.tables.rows.clues import group_labels
from dominance.tables.shared.grid import Listed, tidy_all
from dominance.tables.shared.own_format import LINKS, MEMBER_OF

#: How a data frame writes whole numbers, once their column has a gap.
_WITH_POINT = re.compile(r"\d+\.0")


_UNKNOWN, _AMBIGUOUS = "name no job in the table", "match more than one row"
_UNDIRECTED, _START_TO_FINISH = "do not say which job is first", "are start-to-finish (SF)"
_REMEDIES = {
    _UNKNOWN: "Correct them, name the column they refer to with --id, or use --depends-on none.",
    _AMBIGUOUS: "Give each job a name or a key of its own.",
    _UNDIRECTED: "Put 'after' or 'before' in front of each.",
    _START_TO_FINISH: "They put neither job first. If one must end first, change the type to FS.",
}


def _fault_of(
    reference: Reference, rows: Sequence[int], direction: Direction, terms: Terms | None
) -> str | None:
    if not rows:
        return _UNKNOWN
    if len(rows) > 1 and not reference.ranged:
        return _AMBIGUOUS
    if direction is Direction.EITHER_WAY:
        return _UNDIRECTED
    return _START_TO_FINISH if terms and terms.kind == START_TO_FINISH else None


def _is_filled(cell: str) -> bool:
    return bool(cell.items if isinstance(cell, Listed) else cell)


class TableLinks:
    """The keys and links of a table.

    Make it before any row is dropped, since links may refer to rows that are no jobs. It drops
    the rows that only add a link. Call `keys` and `links` when the jobs are settled. Notes
    and warnings go to the body.

    After `links`, `stated` has the ties as the table has them, and `applied` as they apply to the
    tasks of groups. `standing` has the links between open rows that lie on no cycle.
    """

    def __init__(self, body: Body, options: ReadOptions, sheets: Sequence[LinkSheet] = ()) -> None:
        self.body, self._options = body, options
        self._sheets = sheets if options.depends_on is None else []
        self.columns = detection.link_columns(body, options.depends_on)
        #: Whether the table has no place for links, and the user named none.
        self.are_absent = not (self.columns or self._sheets) and options.depends_on is None
        self._term_columns = detection.term_columns(body, self.columns) if self.columns else {}
        self.stated, self.applied, self.standing = list[Tie](), list[Tie](), Links()
        self._key_columns = detection.key_columns(body, options.id)
        self.key_column = next(iter(self._key_columns), None)
        self._cells = list(self._filled_cells()) if self.columns else []
        #: The names of the jobs in each group of a written plan, by row.
        self.groups: dict[str, dict[int, str]] = {}
        for at, cell in enumerate(body.plan_column(MEMBER_OF)):
            for label in split_links(cell):
                self.groups.setdefault(label, {})[body.rows[at]] = body.name(at)
        if not self._cells and not self._sheets:
            return

        rows = [row for row in body.rows if any(map(str.strip, body.grid.rows[row]))]
        self._names = dict(zip(body.rows, body.cells.get("name", ()), strict=False))
        self._target = self._choose_target(rows)
        if self._target.column is not None:
            self.key_column = self._target.column
        key = self._identifying_column()
        self._owners = _further_rows(body, rows, self.columns, key)
        self._drop_further_rows(by_key=key is not None)

    @property
    def roles(self) -> dict[int, str]:
        """What each column was read as, for the notes. An empty column of links counts too."""
        roles = {at: direction.value for at, direction in self.columns.items()} | self._term_columns
        if self.key_column is None or not any(self._key_cells):
            return roles
        return {self.key_column: "the key"} | roles

    def check_cells(self) -> None:
        """Find rows in which a list of links without quotes has pushed the numbers to the right.

        Where the row cannot be read, the cause is added to its problem. Else there is a warning.
        """
        body = self.body
        before_numbers = [at for at in self.columns if at < max(body.layout.columns.values())]
        if not body.grid.delimiter or not before_numbers:
            return
        width = max(at for at, header in enumerate(body.layout.headers) if header) + 1
        remedy = f"a list of dependencies that holds '{body.grid.delimiter}' needs double quotes"
        doubtful = []
        for row in body.rows:
            overflows = any(map(looks_numeric, filter(None, tidy_all(body.grid.rows[row][width:]))))
            if not overflows or not any(body.text(row, column) for column in before_numbers):
                continue
            if row in body.problems:
                body.problems[row] += f"; {remedy}"
            else:
                doubtful.append(body.label(row))
        if doubtful:
            rows = listing(doubtful)
            body.warnings.append(
                f"The cells of {rows} run past the header, and may be shifted: {remedy}."
            )

    def keys(self) -> list[str | None] | None:
        """Return each job's key. One that is missing or shared is None."""
        if self.key_column is None or self.key_column == self.body.layout.columns.get("name"):
            return None
        cells = self._key_cells
        if not self.body.literal and all(map(_WITH_POINT.fullmatch, filter(None, cells))):
            cells = [cell.removesuffix(".0") for cell in cells]
        keys = [str(cell) or None for cell in cells]
        shared = {key: None for key, times in Counter(keys).items() if key and times > 1}
        if shared:
            named = listing(list(shared))
            self.body.notes.append(f"Keys that several jobs share were dropped: {named}.")
            keys = [None if key in shared else key for key in keys]
        return keys if any(keys) else None

    def links(self, names: Sequence[str] | None) -> Links:
        """Return the links among the jobs, which have these names."""
        body = self.body
        if not self._cells and not self._sheets:
            return Links()

        names = names or [f"J{number}" for number in range(1, len(body.rows) + 1)]
        self.job_names = dict(zip(body.rows, names, strict=True))
        self.stated = list(self._ties())
        self.applied = ties.between_tasks(body, self.stated, self.name)
        links = ties.open_links(body, self.applied, self.name)
        is_strict = self._options.depends_on is not None
        self.standing = ties.without_cycles(body, links, self.name, is_strict)
        ties.warn_of_skipped_rows(body, self.standing, self.name)
        return passed_on(len(body.grid.rows), self.standing, body.rows)

    @cached_property
    def _key_cells(self) -> list[str]:
        return [] if self.key_column is None else self.body.column(self.key_column)

    def _filled_cells(self) -> Iterator[tuple[int, int, str]]:
        """Yield each cell of links with its row and its column."""
        body = self.body
        for row, column in product(body.rows, self.columns):
            cells = [body.text(row, column)]
            # A list of links that stands last in its row may lack its quotes.
            if cells[0] and body.grid.delimiter and not any(body.layout.headers[column + 1 :]):
                cells += tidy_all(body.grid.rows[row][column + 1 :])
            yield from ((row, column, cell) for cell in cells if _is_filled(cell))

    def _choose_target(self, rows: Sequence[int]) -> detection.Target:
        names = detection.Target(self._names)
        others = list(detection.targets(self.body, rows, self._key_columns, self.columns))
        keys = others[: len(self._key_columns)]
        if keys and self.body.grid.links_by_key:
            return keys[0]
        guesses = others[len(keys) :]
        if self._options.id is not None:
            numberings = [guess for guess in guesses if guess.numbering]
            candidates = [*keys, names] if keys else [names, *numberings]
        elif any(self.body.layout.headers[at] == LINKS for at in self.columns):
            candidates = [names, *keys, *guesses]  # Under our own header, names are the rule.
        else:
            candidates = [*keys, names, *guesses]
        cells = [(row, cell) for row, _, cell in self._cells]
        no_row = -1  # The links of another sheet stand in no row of this one.
        cells += [(no_row, first) for sheet in self._sheets for first, _ in sheet.pairs]
        return detection.best_target(candidates, cells)

    def _identifying_column(self) -> int | None:
        """Return the column of keys, even if it serves for the names."""
        name = self.body.layout.columns.get("name")
        if self.key_column is None and name is not None:
            return None if key_rank(self.body.layout.header(name)) is None else name
        return self.key_column

    def _drop_further_rows(self, by_key: bool) -> None:
        body = self.body
        if not self._owners:
            return
        merged = listing([*map(body.label, self._owners)])
        text = f"Read as more dependencies of a job above, and not as jobs: {merged}."
        if not by_key and any(self._names.get(row) for row in self._owners):
            body.warnings.append(f"{text} If they are jobs, give them names of their own.")
        else:
            body.notes.append(text)
        places = {row: body.grid.place(job) for row, job in self._owners.items()}
        body.leave_out(Fate.LINK, {row: f"it adds a dependency to {places[row]}" for row in places})

    def _directory(self) -> Directory:
        """Look in the target first. A cell may still give a name among keys, or the reverse."""
        labellings = [self._target.labels, self._names]
        rows = range(self.body.layout.start, len(self.body.grid.rows))
        if self._key_columns and (column := self._key_columns[0]) != self._target.column:
            labellings.append({row: self.body.text(row, column) for row in rows})
        labellings.append({row: name for row, name in self.job_names.items() if ": " in name})
        return Directory(*labellings, groups=group_labels(self.body, self.columns, anywhere=True))

    def _references(self) -> Iterator[tuple[int, int, Reference]]:
        """Yield each reference with its row and its column."""
        directory = self._directory()
        rows_named = {name: [row] for row, name in self._names.items()}
        rows_named |= {label: list(members) for label, members in self.groups.items()}
        for row, column, cell in self._cells:
            found = None
            # What we wrote lists names letter for letter, and so does a cell that quotes them.
            if row in self.body.literal or '"' in cell:
                listed = cell.items if isinstance(cell, Listed) else split_links(cell)
                if all(name in rows_named for name in listed):
                    found = [
                        Reference(name, rows_named[name], ranged=name in self.groups)
                        for name in listed
                    ]
            for reference in references_in(cell, directory) if found is None else found:
                yield row, column, reference

    def _ties(self) -> Iterator[Tie]:
        """Yield the ties between rows of the grid, and warn of references that give none."""
        faults: dict[str, list[str]] = {why: [] for why in _REMEDIES}
        used = []
        for own_row, column, reference in self._references():
            row, others = self._owners.get(own_row, own_row), self._meant_by(reference)
            terms = self._terms(own_row, column, reference.terms)
            direction = reference.direction or self.columns[column]
            if why := _fault_of(reference, others, direction, terms):
                faults[why].append(f"'{short(reference.text)}' (listed for {self.name(row)})")
                continue
            used.append(reference)
            firsts, thens = (
                (others, [row]) if direction is Direction.PREDECESSORS else ([row], others)
            )
            yield Tie(firsts, thens, terms)
        for sheet in self._sheets:
            yield from self._ties_of(sheet, faults)

        for why, links in faults.items():
            ties.warn_of_left_out(self.body, why, links, _REMEDIES[why])
        self._note_readings(used)

    def _terms(self, row: int, column: int, text: str) -> Terms | None:
        """Take a link's type and lag from its own text, and else from its row's other cells."""
        if not text and not self._term_columns:
            return None
        body = self.body
        beside = ((body.layout.headers[at], body.text(row, at)) for at in self._term_columns)
        (kind, lag), (rows_kind, rows_lag) = split_terms(text), split_terms(terms_in(beside))
        if rows_lag and not lag:  # An error must then name the column of lags, which is the last.
            lag, column = rows_lag, list(self._term_columns)[-1]
        terms = Terms(kind if text else rows_kind, lag, body.grid, row, column)
        return None if terms.is_plain else terms

    def _meant_by(self, reference: Reference) -> Sequence[int]:
        rows = reference.rows
        if self._owners:
            rows = list(dict.fromkeys(self._owners.get(row, row) for row in rows))
        if reference.ranged:
            return rows
        # Where a job and a heading have one name, the job is meant.
        return [row for row in rows if row in self.job_names] or rows

    def _ties_of(self, sheet: LinkSheet, faults: dict[str, list[str]]) -> Iterator[Tie]:
        """Yield the ties of another sheet, and add those that give none to the `faults`."""
        directory = self._directory()
        for (one, other), terms in zip(sheet.pairs, sheet.terms, strict=True):
            firsts, thens = references_in(one, directory), references_in(other, directory)
            is_clear = all(reference.is_clear for reference in firsts + thens)
            if is_clear and terms.kind != START_TO_FINISH:
                for first, then in product(firsts, thens):
                    yield Tie(first.rows, then.rows, None if terms.is_plain else terms)
            else:
                why = _START_TO_FINISH if is_clear else _UNKNOWN
                faults[why].append(f"'{short(one)}' → '{short(other)}'")
        if sheet.unknown_types:
            self.body.plan_warnings.append(
                f"Links of unknown types were taken as finish-to-start: "
                f"{listing(sheet.unknown_types)}. Write FS, SS or FF."
            )
        used = [terms for terms in sheet.terms if terms.kind != START_TO_FINISH]
        dropped = "" if all(t.is_plain for t in used) else " Their types and lags were dropped."
        self.body.notes.append(
            f"Read {counted(len(used), 'dependency', 'dependencies')} from {sheet.grid.part}; "
            f"--depends-on none leaves them out.{dropped}"
        )

    def _note_readings(self, references: Sequence[Reference]) -> None:
        notes = self.body.notes
        if self._target.numbering:
            remarks = self.body.warnings if self._target.doubtful else notes
            remarks.append(
                f"Dependencies were read as row numbers, {self._target.numbering}. If they refer "
                "to a column, name it with --id."
            )
        if typed := sum(bool(reference.terms) for reference in references):
            notes.append(
                f"Types and lags were dropped from {counted(typed, 'link')}, since only a plan "
                "uses them. In an order, the first job must finish before the other starts."
            )
        if ranges := {f"'{found.text}'": None for found in references if found.ranged}:
            notes.append(f"Dependencies on a whole range or group: {listing(list(ranges))}.")

    def name(self, row: int) -> str:
        """Name any row of the grid in a message."""
        return short(self.job_names.get(row) or self._names.get(row) or self.body.grid.place(row))


def _further_rows(
    body: Body, rows: Sequence[int], links: Collection[int], key: int | None
) -> dict[int, int]:
    """Map each row that only gives a further link of some job to that job's first row.

    Such a row repeats the job's key, name and numbers, or leaves the numbers blank, or all of it.
    Without keys it must follow directly, since two jobs may well have the same name.
    """
    columns = body.layout.columns
    labelling = [at for at in (key, columns.get("name")) if at is not None]
    numeric = [at for role, at in columns.items() if role != "name"]

    def cells(row: int, places: Collection[int]) -> tuple[str, ...]:
        return tuple(body.text(row, at) for at in places)

    def adds_a_link(row: int, first: int) -> bool:
        numbers = cells(row, numeric)
        same_job = numbers == cells(first, numeric) or all(map(is_blank, numbers))
        return same_job and cells(row, links) != cells(first, links)

    owners: dict[int, int] = {}
    first_with_label: dict[tuple[str, ...], int] = {}
    above = None
    for row in rows if not body.literal else ():
        label = cells(row, labelling)
        first = first_with_label.get(label) if any(label) else above
        if first is None or not any(cells(row, links)):
            fits = False
        elif not any(label):
            fits = all(map(is_blank, cells(row, numeric)))
        elif key is not None and body.text(row, key):
            fits = True
        else:
            fits = first == above and any(cells(first, links))
        if fits and first is not None and adds_a_link(row, first):
            owners[row] = above = first
        else:
            first_with_label[label] = above = row
    return owners
