"""The record of one reading: each column's role and each row's fate, with the reasons."""

from dataclasses import dataclass

from dominance.base.exact import Column
from dominance.base.text import listing, percent, short
from dominance.model.instance import Instance
from dominance.tables.cells.headers import header_of
from dominance.tables.options import ROLES, ReadOptions
from dominance.tables.rows.body import Body
from dominance.tables.rows.fates import remarks_on

__all__ = ["Record"]


@dataclass(frozen=True, eq=False)
class Record:
    """All that was decided about a table. The jobs, the notes and `check` come from this alone.

    `body` has the rows that are jobs and the verdicts on all others, and `numbers` the values.
    """

    body: Body
    options: ReadOptions
    names: list[str] | None
    numbers: dict[str, Column]
    unit: str | None
    ids: list[str | None] | None
    precedence: list[tuple[str, str]]
    #: The durations that came about, if they were asked for. `body.problems` has their faults.
    actual: Column | None = None

    def instance(self) -> Instance:
        """Build the jobs."""
        notes, warnings = self.remarks()
        return Instance(
            self.numbers["lower"],
            self.numbers["upper"],
            self.numbers.get("weight"),
            self.names,
            self.numbers.get("likely"),
            unit=self.unit,
            notes=notes,
            warnings=warnings,
            precedence=self.precedence or None,
            ids=self.ids,
        )

    def roles(self) -> list[tuple[int, str]]:
        """Return each column that was read, with what it was read as."""
        body, roles = self.body, []
        for role, words in ROLES.items():
            if role in body.cells:
                columns = body.layout.parts.get(role) or [body.layout.columns[role]]
                roles += [
                    (at, words if len(columns) == 1 else f"a part of {words}") for at in columns
                ]
        return roles + list(body.uses.items())

    def remarks(self) -> tuple[list[str], list[str]]:
        """Return the notes, and the warnings."""
        body, layout = self.body, self.body.layout
        about_rows, warnings = remarks_on(body.grid, body.verdicts)
        notes = [self._summary(), *layout.notes, *self._passed_over(), *about_rows]
        notes += [*body.grid.notes, *body.notes]
        return notes, [*layout.warnings, *warnings, *body.warnings]

    def _summary(self) -> str:
        grid, layout, roles = self.body.grid, self.body.layout, self.roles()
        # A tracker repeats a header for each link, and once is enough to say.
        parts = ", ".join(dict.fromkeys(f"{layout.title(at)} as {words}" for at, words in roles))
        sentences = [f"From {grid.part}, read {parts}." if grid.part else f"Read {parts}."]
        if self.options.spread is not None:
            sentences.append(f"Single durations got ±{percent(float(self.options.spread))}.")
        if self.unit:
            sentences.append(f"Durations are in {short(self.unit)}.")
        if "weight" not in self.numbers:
            sentences.append("Every job has the weight 1.")
        read = {column for column, _ in roles}
        others = [repr(text) for at, text in enumerate(layout.headers) if text and at not in read]
        if others and not self.body.literal:
            sentences.append(f"Not used: {listing(others)}.")
        return " ".join(sentences)

    def _passed_over(self) -> list[str]:
        """Name what a user may expect to matter, and what the sheet does not show."""
        body, grid, layout = self.body, self.body.grid, self.body.layout
        due = [text for text in layout.headers if header_of(text).role == "due"]
        notes = [f"The order ignores '{short(text)}': it knows no due dates." for text in due]
        if hidden := sorted(grid.hidden_rows.intersection(body.rows) if grid.hidden_rows else ()):
            labels = [body.label(body.position(row)) for row in hidden]
            notes.append(f"Read as jobs, though the sheet hides them: {listing(labels)}.")
        if titles := [
            layout.title(at) for at in sorted(grid.hidden_columns) if at < len(layout.headers)
        ]:
            notes.append(f"Hidden columns were treated like any other: {listing(titles)}.")
        return notes
