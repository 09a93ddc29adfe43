"""The column of weights, or the columns whose sum or product they are."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from dominance.base.commands import flags
from dominance.base.exact import Column
from dominance.base.text import listing, printable, short
from dominance.tables.cells.amounts import is_blank, parse_weight
from dominance.tables.cells.grades import example_scale, grade_among, grades_in
from dominance.tables.cells.headers import header_of
from dominance.tables.cells.numerals import BadCell, decimal_marks
from dominance.tables.options import ReadOptions
from dominance.tables.rows.body import Body
from dominance.tables.shared.refusal import Refusal
from dominance.tables.shared.vocabulary import phrase
from dominance.tables.values.column_text import ColumnText


def set_aside_unusable(body: Body, options: ReadOptions) -> None:
    """Leave out optional columns that hold no number, and say what else could be the weight."""
    worded = []  # The column of weights, if it holds words that a scale could read.
    for role in ("weight", "likely"):
        if role not in body.cells or role in options.named or options.columns:
            continue  # What the user asked for stays.
        cells = body.cells[role]
        are_words = all(is_blank(cell) or _is_word(cell) for cell in cells)
        if all(map(is_blank, cells)):
            del body.cells[role]
        elif role == "weight" and not options.scale and are_words:
            del body.cells[role]
            worded.append(body.layout.columns[role])
    if "weight" in body.cells:
        return

    headers = body.layout.headers
    priorities = [at for at, header in enumerate(headers) if header_of(header).role == "priority"]
    graded = worded + priorities
    if options.scale:
        guesses = [{"weight": headers[column]} for column in graded]
        message = f"{body.grid.label}: --scale needs a column. Name it with --weight."
        raise Refusal.suggesting(message, *guesses)
    for column in graded:
        _note_priority(body, column)


def read_weights(body: Body, mark: str, options: ReadOptions) -> Column:
    """Read numbers, or look words up in the scale."""
    if body.layout.parts.get("weight"):
        return _combined(body, options)
    _check_words(body, [body.cells["weight"]], options)
    text = ColumnText(body, "weight", mark, bulk=not options.scale)
    weight = _cell_reader(mark, options)
    return text.column(text.each(weight, [cell for cell, _ in text.kinds]))


def _is_word(cell: str) -> bool:
    return phrase(cell)[:1].isalpha()


def _note_priority(body: Body, column: int) -> None:
    cells, header = body.column(column), body.layout.headers[column]
    if all(map(is_blank, cells)):
        return
    remedy = {"weight": header}
    if grades := grades_in(cells):
        remedy["scale"] = example_scale(grades)
        advice = "To use it, give each level a weight, as in"
    else:
        advice = "If it holds numbers of which the larger matter more, use"
    body.notes.append(
        f"'{short(header)}' is not used as the weight, since it is not clear which end of its "
        f"scale matters more. {advice} {printable(flags(remedy))}."
    )


def _check_words(body: Body, columns: list[list[str]], options: ReadOptions) -> None:
    """Refuse columns that hold only words, unless there is a scale for them."""
    if options.scale:
        return
    worded = [words for words in map(grades_in, columns) if all(map(_is_word, words))]
    if grades := grades_in(word for words in worded for word in words):
        raise Refusal.suggesting(
            f"{body.grid.label}: the weight '{short(grades[0])}' is not a number. Give each word "
            "a weight with --scale WORD=NUMBER,…",
            {"scale": example_scale(grades)},
        )


def _cell_reader(mark: str, options: ReadOptions) -> Callable[[str], Fraction]:
    """Return a reader for the cells of one column, which must agree on their currency."""
    currency: str | None = None

    def weight(cell: str) -> Fraction:
        nonlocal currency
        if options.scale and not is_blank(cell):
            if (grade := grade_among(options.scale, cell)) is None:
                raise BadCell(f"is not in the --scale, which has {listing(list(options.scale))}")
            return options.scale[grade]
        value, sign = parse_weight(cell, mark)
        if currency is None:
            currency = sign
        elif sign not in (None, currency):
            raise BadCell(f"is in {sign}, but other weights are in {currency}")
        return value

    return weight


def _combined(body: Body, options: ReadOptions) -> Column:
    """Return each row's exact sum or product of some columns, or NaN where a term is bad."""
    places = body.layout.parts["weight"]
    columns = {column: body.column(column) for column in places}
    _check_words(body, list(columns.values()), options)
    marks = {} if options.decimal else decimal_marks(body.grid, columns, body.rows, body.notes)
    terms = [_terms(body, at, columns[at], options.decimal or marks[at], options) for at in places]
    combine = math.prod if body.layout.weight_operator == "*" else sum
    weights = [math.nan if None in row else combine(row) for row in zip(*terms, strict=True)]
    return Column.of(weights, "weight")


def _terms(
    body: Body, column: int, cells: list[str], mark: str, options: ReadOptions
) -> list[Fraction | None]:
    """Read one column of a sum or a product. The scale is only for a column that holds words."""
    if not any(map(_is_word, set(cells))):
        options = replace(options, scale=None)
    # A stored number and the same text can differ in their decimal mark.
    weight = lru_cache(maxsize=None, typed=True)(_cell_reader(mark, options))
    terms: list[Fraction | None] = []
    for at, cell in enumerate(cells):
        try:
            terms.append(weight(cell))
        except BadCell as error:
            terms.append(None)
            subject = f"'{short(cell)}'" if cell else "the cell"
            body.blame(at, None, f"under {body.layout.title(column)}, {subject} {error}")
    return terms
