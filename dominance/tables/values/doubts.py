"""Warnings about values: what a table may mean that its reading leaves out."""

import re

from dominance.base.exact import Column
from dominance.base.text import listing, printable, short
from dominance.tables.cells.amounts import is_blank, parse_weight
from dominance.tables.cells.headers import header_of
from dominance.tables.cells.numerals import BadCell
from dominance.tables.cells.units import unit_named
from dominance.tables.columns.layout import DURATIONS
from dominance.tables.formats.markup import Struck
from dominance.tables.rows.body import Body
from dominance.tables.shared.refusal import flags
from dominance.tables.shared.vocabulary import phrase, phrases, section

__all__ = ["duration_warnings", "struck_warnings", "value_warnings"]

#: An unused column is judged by its top, so that a large table reads no slower.
_ROWS = 500
#: Minutes, hours, days and weeks. More different words are something else.
_MOST_UNITS = 4
_UNIT_LIKE = re.compile(r"[^\W\d_]{1,10}\.?")
#: A remedy with more conditions than this could not be read.
_MOST_CONDITIONS = 6
#: What the weight would be, by the sign that joins its columns. A single column has none.
_COMBINATIONS = {"+": "their sum", "*": "their product", "": "it"}


def value_warnings(body: Body) -> list[str]:
    """Warn of columns that say what jobs are worth, but are not the weight."""
    layout = body.layout
    if body.literal:
        return []
    weight = layout.columns["weight"] if "weight" in body.cells else None
    candidates = [at for at in range(len(layout.headers)) if at == weight or _is_unused(body, at)]
    for operator, formulas in (("+", "weights.sums"), ("*", "weights.products")):
        for formula in section(formulas):
            terms = _terms_of(body, formula, candidates)
            if len(terms) > 1 and (weight is None or weight in terms):
                return [_value_warning(body, terms, operator)]
    if weight is not None:
        return []
    for column in candidates:
        if _bare(layout.headers[column]) in phrases("weights.values"):
            cells = _top(body, column)
            if len(cells) > 1 and _are_weights(cells):  # Equal weights would change nothing.
                return [_value_warning(body, [column], "")]
    return []


def duration_warnings(body: Body, upper: Column, unit: str | None) -> list[str]:
    """Warn if every duration is 0, or if a column that was not understood may hold units."""
    if body.literal:
        return []
    known = upper.floats[upper.floats >= 0]  # A bad cell is NaN, and fails the comparison.
    if len(known) and not known.any():
        return [_zero_warning(body)]
    if "unit" in body.cells:
        return []
    warnings = []
    for column, header in enumerate(body.layout.headers):
        if _is_unused(body, column) and (words := _unknown_units(body, column, unit)):
            remedy = printable(flags({"where": f"{header}={words[0]}"}))
            warnings.append(
                f"'{short(header)}' may give each row's unit ({listing(words)}), but all durations "
                "were read in one unit. If so, call the column Unit and write min, h, d or weeks "
                f"in it, or keep to one unit with {remedy}."
            )
    return warnings


def struck_warnings(body: Body) -> list[str]:
    """Warn of jobs that are struck through, which may mean done, dropped or in doubt."""
    struck = set[int]()
    for cells in body.cells.values():
        if Struck in set(map(type, cells)):  # Much quicker than the loop, and seldom true.
            struck.update(at for at, cell in enumerate(cells) if type(cell) is Struck)
    places = sorted(struck)
    if not places:
        return []
    remedy = "delete those rows"
    if "name" in body.cells and body.layout.headers:
        header = body.layout.headers[body.layout.columns["name"]]
        conditions = [f"{header}!={body.cells['name'][at]}" for at in places[:_MOST_CONDITIONS]]
        remedy += f", or say {printable(flags({'where': conditions}))}"
    rows = listing([body.label(at) for at in places], width=60)
    return [f"Struck through, but read as jobs: {rows}. To leave them out, {remedy}."]


def _terms_of(body: Body, formula: list[list[str]], candidates: list[int]) -> list[int]:
    """Return the column of each term of a formula, as far as the table has them."""
    terms = []
    for spellings in formula:
        known = set(map(phrase, spellings))
        named = (at for at in candidates if _bare(body.layout.headers[at]) in known)
        numeric = [at for at in named if _are_weights(_top(body, at))]
        terms += numeric[:1]
    return terms


def _value_warning(body: Body, terms: list[int], operator: str) -> str:
    headers = [body.layout.headers[at] for at in terms]
    titles = listing([f"'{short(header)}'" for header in headers], width=42)
    remedy = printable(flags({"weight": operator.join(headers)}))
    how = _COMBINATIONS[operator]
    return (
        f"{titles} may say what each job is worth, but the order does not go by {how}. To "
        f"make {how} the weight, say {remedy}; to do without weights, --weight none."
    )


def _zero_warning(body: Body) -> str:
    headers = body.layout.headers
    timed = (at for at, header in enumerate(headers) if header_of(header).role in DURATIONS)
    others = (
        headers[at]
        for at in timed
        if _is_unused(body, at) and re.search("[1-9]", "".join(_top(body, at)))
    )
    other = next(others, None)
    remedy = printable(flags({"duration": other})) if other else "--duration"
    return (
        "Every duration is 0, so no order is better than another. Fill in the estimates, or name "
        f"another column with {remedy}."
    )


def _unknown_units(body: Body, column: int, unit: str | None) -> list[str]:
    """Return the words of a column if they may be different units."""
    layout = body.layout
    role = header_of(layout.headers[column]).role
    last_duration = max(at for key, at in layout.columns.items() if key in DURATIONS)
    follows_bare_numbers = role is None and unit is None and column == last_duration + 1
    if role != "unit" and not follows_bare_numbers:
        return []
    words = _top(body, column)
    if not 2 <= len(words) <= _MOST_UNITS or not all(map(_UNIT_LIKE.fullmatch, words)):
        return []
    if any(len(word) > 1 and unit_named(word) for word in words) or "h" in words:
        return words
    # Capitals suggest people or teams. And in a language that we know, so would we its units.
    name = layout.columns.get("name")
    is_foreign = name is None or header_of(layout.headers[name]).role is None
    lacks_capitals = all(word == word.lower() for word in words)
    return words if lacks_capitals and (role == "unit" or is_foreign) else []


def _is_unused(body: Body, column: int) -> bool:
    return bool(body.layout.headers[column]) and column not in body.layout.columns.values()


def _top(body: Body, column: int) -> list[str]:
    """Return the different filled cells at the top of a column."""
    cells = dict.fromkeys(body.text(row, column) for row in body.rows[:_ROWS])
    return [cell for cell in cells if not is_blank(cell)]


def _bare(header: str) -> str:
    """Return a header's phrase without a tracker's wrapping, or a remark such as "(1-10)"."""
    header = re.sub(r"(?i)^custom field \((.*)\)$", r"\1", header)
    return phrase(re.sub(r"[(\[].*", "", header))


def _are_weights(cells: list[str]) -> bool:
    return bool(cells) and all(_is_weight(cell, ".") or _is_weight(cell, ",") for cell in cells)


def _is_weight(cell: str, mark: str) -> bool:
    try:
        parse_weight(cell, mark)
    except BadCell:
        return False
    return True
