"""The column of weights, and columns that look like one but are not."""

from fractions import Fraction

from dominance.errors import InputError
from dominance.exact import Column
from dominance.tables.cells.amounts import is_blank, parse_weight
from dominance.tables.cells.headers import header_of
from dominance.tables.cells.numerals import BadCell
from dominance.tables.finding.body import Body
from dominance.tables.options import ReadOptions
from dominance.tables.values.column_text import ColumnText
from dominance.text import listing, short

__all__ = ["read_weights", "set_aside_unusable"]


def set_aside_unusable(body: Body, options: ReadOptions) -> None:
    """Leave out optional columns that hold no number, and say how to use a priority."""
    layout, ranked = body.layout, []
    for role in {"weight", "likely"} & body.cells.keys() - options.named.keys():
        cells = body.cells[role]
        words = role == "weight" and not options.scale
        if all(is_blank(c) or (words and c[0].isalpha()) for c in cells) and not options.columns:
            ranked += [] if all(map(is_blank, cells)) else [layout.columns[role]]
            del body.cells[role]

    if "weight" not in body.cells:
        if options.scale:
            raise InputError(f"{body.grid.label}: --scale needs a column. Name it with --weight.")
        ranked += [k for k, text in enumerate(layout.headers) if header_of(text).role == "priority"]
    for column in ranked:
        title = short(layout.headers[column])
        body.notes.append(
            f"'{title}' is not used as the weight, since its scale could run either way. To use "
            f'it, give each level a weight: --weight "{title}" --scale High=3,Medium=2,Low=1.'
        )


def read_weights(body: Body, mark: str, options: ReadOptions) -> Column:
    """Read numbers, or look words up in the scale."""
    text, signs = ColumnText(body, "weight", mark, bulk=not options.scale), set[str]()

    def weight(kind: tuple[str, str]) -> Fraction:
        cell = kind[0]
        if options.scale and not is_blank(cell):
            if cell.casefold() not in options.scale:
                raise BadCell(f"is not in the --scale, which has {listing(list(options.scale))}")
            return options.scale[cell.casefold()]
        value, sign = parse_weight(cell, mark)
        if sign and signs - {sign}:
            raise BadCell(f"is in {sign}, but other weights are in {min(signs)}")
        signs.update(sign or "")
        return value

    return text.column(text.each(weight, text.kinds))
