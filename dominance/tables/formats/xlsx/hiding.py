"""Which rows and columns of a sheet are hidden, and which of those rows by a filter."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from dominance.tables.formats.xlsx.addresses import range_of
from dominance.tables.formats.xlsx.book import is_set

_DEEPEST_OUTLINE = 7  # Excel's limit.


class Hiding:
    """The hidden `rows` of a sheet. A file marks them all alike, whatever hid them."""

    def __init__(self) -> None:
        self.rows: set[int] = set()
        self.outline_levels: dict[int, int] = {}
        self._collapsed_summaries: list[int] = []

    def note_row(self, element: Element, row: int) -> None:
        if is_set(element, "hidden") or element.get("ht") == "0":
            self.rows.add(row)
        if level := int(element.get("outlineLevel", 0)):
            self.outline_levels[row] = min(level, _DEEPEST_OUTLINE)
        if is_set(element, "collapsed"):
            self._collapsed_summaries.append(row)

    def filtered_rows(self, sheet: Element, tables: list[Element]) -> set[int]:
        """Return the hidden rows under the header of a filter, less those of collapsed groups."""
        filtered: set[int] = set()
        for owner in (sheet, *tables):
            # Buttons on which nothing is chosen hide nothing.
            for active in owner.iterfind("{*}autoFilter[@ref]"):
                if active.find("{*}filterColumn/*") is not None:
                    body = range_of(active.attrib["ref"]).rows[1:]
                    filtered.update(row for row in self.rows if row in body)
        return filtered - self._collapsed_rows(sheet)

    def _collapsed_rows(self, sheet: Element) -> set[int]:
        """A group is the run of deeper rows next to its summary row."""
        step = -1 if sums_below(sheet) else 1
        collapsed = set()
        for summary in self._collapsed_summaries:
            row = summary + step
            while self.outline_levels.get(row, 0) > self.outline_levels.get(summary, 0):
                collapsed.add(row)
                row += step
        return collapsed


def sums_below(sheet: Element) -> bool:
    """Tell whether a sheet is set to have a group's summary row under the group."""
    outline = sheet.find("{*}sheetPr/{*}outlinePr[@summaryBelow]")
    return outline is None or is_set(outline, "summaryBelow")


def hidden_columns(sheet: Element, rows: Iterable[list[str]]) -> frozenset[int]:
    """Return the hidden columns that hold something."""
    hidden = [
        range(int(span.attrib["min"]) - 1, int(span.attrib["max"]))
        for span in sheet.iterfind("{*}cols/{*}col")
        if is_set(span, "hidden") or span.get("width") == "0"
    ]
    if not hidden:
        return frozenset()
    used = {column for cells in rows for column, cell in enumerate(cells) if cell}
    return frozenset(column for column in used if any(column in span for span in hidden))
