"""What a table may mean that its reading leaves out.

A column whose cells alone suggest a role is never used. It gets one kind of warning, with the
options that settle it.
"""

import re
from collections.abc import Iterator
from typing import Any

from dominance.base.arrays import Floats
from dominance.base.commands import flags
from dominance.base.text import listing, printable
from dominance.model.dependencies import find_cycle
from dominance.model.schema import DURATIONS
from dominance.tables.cells.dependency_words import folded, key_rank, rules_out_links, says_none
from dominance.tables.cells.grades import example_scale
from dominance.tables.cells.headers import bare_phrase, has_word, header_of, is_special
from dominance.tables.cells.progress import CLOSED, shares_in, status_of
from dominance.tables.columns.about import is_about
from dominance.tables.columns.guesses import bounds_around, options_for
from dominance.tables.columns.roles import is_refused
from dominance.tables.dependencies.detection import Target, best_target, key_columns, targets
from dominance.tables.dependencies.references import Reference, references_in
from dominance.tables.options import ReadOptions
from dominance.tables.rows.body import Body, Fate
from dominance.tables.rows.clues import free_columns
from dominance.tables.rows.selection import excluding, remedy_without
from dominance.tables.rows.totals import roll_ups
from dominance.tables.shared.grid import Struck
from dominance.tables.shared.vocabulary import phrase, phrases, section

#: Only the top of a table is looked at, so that a large one without links reads no slower.
_ROWS = 500
#: A column's first filled cells tell what it refers to, and rule most columns out.
_FIRST_CELLS = 8
#: This share of a column's filled cells must hold nothing but references to other rows.
_KNOWN_SHARE = 0.75
#: So many different numbers, each that of an earlier row, are no coincidence.
_MANY_NUMBERS = 6
#: A reference that could as well be a grade, a size or a count.
_SLIGHT = re.compile(r"\d\d?|[a-z]")
#: In fewer rows, numbers enclose the estimates by chance.
_TELLING_ROWS = 4

#: Some columns, what they look like, and what to do if they are.
_Doubt = tuple[list[int], str, str]


def doubts(
    body: Body, options: ReadOptions, bounds: Floats, *, has_unit: bool, has_links: bool
) -> Iterator[str]:
    """Yield the warnings about a table whose jobs, with these durations, are settled."""
    yield from _struck(body)
    if body.literal:
        return
    layout = body.layout
    taken = set(body.uses).union(*layout.about.values())
    if "start" not in layout.about:  # Finish dates alone are no schedule.
        taken -= set(layout.about.get("end", ()))
    unused = [at for at in free_columns(body) if at not in taken]
    if not bounds.any():
        yield _all_zero(body, unused)
    elif not (options.all_rows or layout.from_dates) and (places := roll_ups(bounds)):
        rows = [body.rows[at] for at in places]
        yield (
            f"In {listing([*map(body.label, rows)])}, the estimate equals the sum of other rows. "
            f"If such a row is a total and not a job, {remedy_without(body, rows)}."
        )

    found = [*_values(body, options, unused), *_units(body, unused, has_unit)]
    found += [*_statuses(body, options, unused), *_bounds(body, options)]
    if not has_links:
        found += _links(body, options, unused)
    for role, doubt in _for_a_plan(body, options, set(unused).difference(*(d[0] for d in found))):
        if role == "share_done":  # That may call some jobs finished.
            found.append(doubt)
        else:
            body.plan_warnings.append(_worded(body, "plan", *doubt))
    yield from (_worded(body, "order", *doubt) for doubt in found)


def _worded(body: Body, subject: str, columns: list[int], kind: str, remedy: str) -> str:
    titles = listing(list(map(body.layout.title, columns)), width=42)
    text = f"The {subject} does not go by {titles}, which may hold {kind}. If so, {remedy}."
    return printable(text)


def _use(**options: Any) -> str:
    return f"use {flags(options)}"


def _for_a_plan(body: Body, options: ReadOptions, unused: set[int]) -> Iterator[tuple[str, _Doubt]]:
    """Find the people, dates and shares that would change a plan, with the role for each."""
    layout, about = body.layout, body.layout.about
    has_owners = any(layout.profile(at).cells for at in about.get("owner", ()))
    settled = {role for role, header in options.named.items() if is_refused(header)}
    settled |= about.keys() & {"share_done"}
    for column in sorted(unused):
        header, cells = layout.headers[column], layout.profile(column)
        if has_word(header, "other_meanings") or not cells.cells:
            continue
        is_known = _has_a_meaning(header)
        if is_about(header, ["start"]) and "start" not in about and not cells.words:
            role, kind = "not_before", "the table's own dates"
            remedy = f"write each as a whole date, as in 2027-01-04, or {_use(not_before=header)}"
        elif cells.dates:
            role, kind = "not_before", "due dates or not-before dates"
            remedy = f"{_use(due=header)} or {flags({'not_before': header})}"
        elif cells.like_progress and not (is_known or has_word(header, "not_time")):
            role, kind, remedy = "share_done", "the share done", _use(share_done=header)
        elif cells.like_owners and not (is_known or has_owners):
            role, kind, remedy = "owner", "who does each job", _use(owner=header)
        else:
            continue
        if role not in settled:
            remedy += "" if role in about else f"; if not, {flags({role: 'none'})}"
            yield role, ([column], f"{kind} ({cells.examples})", remedy)


def _has_a_meaning(header: str) -> bool:
    is_worth = bare_phrase(header) in phrases("weights.values")
    is_label = key_rank(header) is not None or is_special(header, "groups")
    return bool(header_of(header).role) or is_worth or is_label


def _statuses(body: Body, options: ReadOptions, unused: list[int]) -> Iterator[_Doubt]:
    """A column that may call some jobs finished matters only where none is known to."""
    layout = body.layout
    if options.all_rows or not layout.about.keys().isdisjoint({"status", "share_done"}):
        return
    for column in filter(lambda at: layout.profile(at).statuses, unused):
        values = dict.fromkeys(body.column(column))  # An export may begin with all that is closed.
        if closed := [cell for cell in values if status_of(cell) in CLOSED and len(cell) > 1]:
            yield [column], "the status", _use(where=excluding(layout.headers[column], closed))


def _bounds(body: Body, options: ReadOptions) -> Iterator[_Doubt]:
    is_spread = options.spread is not None and "duration" not in options.named
    if is_spread and len(body.rows) >= _TELLING_ROWS:
        for run in bounds_around(body.layout.table, body.layout.columns["duration"])[:1]:
            remedy = f"{_use(**options_for(body.layout.headers, run))}, with no --spread"
            yield [run[0], run[-1]], "the bounds of each estimate", remedy


def _units(body: Body, unused: list[int], has_unit: bool) -> Iterator[_Doubt]:
    layout = body.layout
    later = (at for at in unused if at > max(layout.timed()))
    after_numbers = next((at for at in later if not layout.profile(at).numbers), None)
    # In a language that we know, so would we its units.
    name = layout.columns.get("name")
    is_foreign = name is None or not layout.headers or header_of(layout.headers[name]).role is None
    for column in unused if "unit" not in body.cells else ():
        header, cells = layout.headers[column], layout.profile(column)
        role = header_of(header).role
        is_proposed = role == "unit" or (role is None and not has_unit and column == after_numbers)
        # Capitals suggest people or teams.
        may_be_foreign = cells.like_units and all(map(str.islower, cells.distinct))
        if is_proposed and (cells.units or (may_be_foreign and (role == "unit" or is_foreign))):
            one_unit = flags({"where": f"{header}={cells.distinct[0]}"})
            remedy = "call the column Unit and write min, h, d or weeks in it, or keep to one unit"
            kind = f"each row's unit ({listing(cells.distinct)})"
            yield [column], kind, f"{remedy} with {one_unit}"


def _values(body: Body, options: ReadOptions, unused: list[int]) -> Iterator[_Doubt]:
    """Find the terms of a formula such as RICE, or else one column that speaks of value."""
    if "weight" in options.named or options.columns:
        return
    layout = body.layout
    weight = [layout.columns["weight"]] if "weight" in body.cells else []
    worth = {
        bare_phrase(layout.headers[at]): at
        for at in sorted(unused + weight, reverse=True)
        if shares_in(layout.profile(at).distinct) or layout.profile(at).grades
    }
    choices = []
    for sign, key in (("+", "weights.sums"), ("*", "weights.products")):
        formulas = (_terms_of(formula, worth) for formula in section(key))
        choices += [(sign, terms) for terms in formulas if len(terms) > 1 and {*weight} <= {*terms}]
    for word, at in worth.items() if not weight else ():
        cells = layout.profile(at)
        # Equal weights would change nothing.
        if word in phrases("weights.values") and len(cells.distinct) > 1 and not cells.grades:
            choices.append(("", [at]))
    for operator, terms in choices[:1]:
        grades = dict.fromkeys(word for at in terms for word in layout.profile(at).grades)
        formula = operator.join(layout.headers[at] for at in terms)
        remedy = _use(weight=formula, scale=example_scale(list(grades)) or None)
        yield terms, "what each job is worth", f"{remedy}; if not, --weight none"


def _terms_of(formula: list[list[str]], columns: dict[str, int]) -> list[int]:
    """Return the column of each term of a formula, as far as the table has them."""
    found = ([columns[word] for word in map(phrase, term) if word in columns] for term in formula)
    return [min(term) for term in found if term]


def _links(body: Body, options: ReadOptions, unused: list[int]) -> Iterator[_Doubt]:
    rows, headers = body.rows[:_ROWS], body.layout.headers
    finished = body.rows_that_are(Fate.FINISHED)[:_ROWS]  # Open jobs may well refer to them.
    suspects = {}
    for column in filter(lambda at: _may_head_links(headers[at]), unused):
        cells = {row: body.text(row, column) for row in rows}
        empty = set(filter(says_none, set(cells.values())))
        filled = {row: cell for row, cell in cells.items() if cell not in empty}
        # Some job waits for nothing that is open, or else the links form a cycle.
        if filled and (empty or finished):
            suspects[column] = filled
    if not suspects:
        return
    names = dict(zip(rows, body.cells.get("name", ()), strict=False))
    names |= {row: body.verdicts[row].name for row in finished}
    rows = sorted([*rows, *finished])
    candidates = [Target(names), *targets(body, rows, key_columns(body, options.id), suspects)]
    for column, cells in suspects.items():
        if _refer_to_jobs(body, candidates, cells):
            remedy = f"{_use(depends_on=headers[column])}; if not, --depends-on none"
            yield [column], "each job's predecessors", remedy


def _may_head_links(header: str) -> bool:
    unknown = header_of(header).role is None and key_rank(header) is None
    return unknown and not rules_out_links(header)


def _refer_to_jobs(body: Body, candidates: list[Target], cells: dict[int, str]) -> bool:
    first_cells = list(cells.items())[:_FIRST_CELLS]
    directory = best_target(candidates, first_cells).directory
    if not any(one.rows for _, cell in first_cells for one in references_in(cell, directory)):
        return False

    parsed = {cell: references_in(cell, directory) for cell in set(cells.values())}
    mentions = {row: parsed[cell] for row, cell in cells.items()}
    known = {row: found for row, found in mentions.items() if all(one.is_clear for one in found)}
    if len(known) < _KNOWN_SHARE * len(cells):
        return False
    links = [(one.rows[-1], row) for row, found in known.items() for one in found]
    if not links or find_cycle(len(body.grid.rows), links):
        return False
    if any(_is_telling(cells[row], found, body) for row, found in known.items()):
        return True
    firsts = {first for first, _ in links}
    return len(firsts) >= _MANY_NUMBERS and all(first < then for first, then in links)


def _is_telling(cell: str, found: list[Reference], body: Body) -> bool:
    """Tell whether a cell could hardly be a small number, a range of them or a grade."""
    if any(one.ranged for one in found) or re.fullmatch(r"\d+ ?/ ?\d+|[A-Z]+", cell):
        return False
    if re.fullmatch(r"\d+,\d+", cell):  # It may have a decimal comma.
        return body.grid.delimiter == ","
    return len(found) > 1 or any(not _SLIGHT.fullmatch(folded(one.text)) for one in found)


def _struck(body: Body) -> Iterator[str]:
    """Warn of jobs that are struck through, which may mean done, dropped or in doubt."""
    struck = set[int]()
    for cells in body.cells.values():
        if Struck in set(map(type, cells)):  # Much quicker than the loop, and seldom true.
            struck.update(body.rows[at] for at, cell in enumerate(cells) if type(cell) is Struck)
    if rows := sorted(struck):
        labels = listing([*map(body.label, rows)], width=60)
        remedy = printable(remedy_without(body, rows))
        yield f"Struck through, but read as jobs: {labels}. If they are not wanted, {remedy}."


def _all_zero(body: Body, unused: list[int]) -> str:
    layout = body.layout
    timed = (at for at in unused if header_of(layout.headers[at]).role in DURATIONS)
    filled = [at for at in timed if re.search("[1-9]", "".join(layout.profile(at).cells))]
    remedy = printable(flags({"duration": layout.headers[filled[0]]})) if filled else "--duration"
    return (
        "Every duration is 0, so no order is better than another. Fill in the estimates, or name "
        f"another column with {remedy}."
    )
