"""What a column holds, by its cells alone. A header proposes a role, and this confirms it."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise

from dominance.base.text import short
from dominance.base.unit_names import unit_named
from dominance.tables.cells.amounts import looks_numeric, without_remark
from dominance.tables.cells.dates import looks_like_date
from dominance.tables.cells.grades import grades_in
from dominance.tables.cells.progress import shares_in, status_of
from dominance.tables.shared.vocabulary import meanings, phrase, phrases

#: Text with more words than this is a remark, even if it lists several people.
_MOST_WORDS_FOR_PEOPLE = 12
#: Minutes, hours, days and weeks. More different words are something else.
_MOST_UNITS = 4
#: Values repeat if there are fewer different ones than this share of the cells.
_REPEATED = 0.7
#: Four digits of these centuries are more often a year than a duration.
_YEAR = re.compile(r"(19[5-9]|20\d)\d")


class Profile:
    """The kinds that a column's first filled `cells` are of. Each is worked out when asked for."""

    def __init__(self, cells: Sequence[str]) -> None:
        self.cells = cells
        self.distinct = list(dict.fromkeys(cells))

    @property
    def examples(self) -> str:
        """The first few different cells, for a message."""
        return ", ".join(short(cell, 24) for cell in self.distinct[:3])

    def _mostly(self, fits: Callable[[str], object]) -> bool:
        """A heading or a slip of the pen must not change what a column is."""
        verdicts = {cell: bool(fits(cell)) for cell in self.distinct}
        return 2 * sum(map(verdicts.__getitem__, self.cells)) > len(self.cells)

    @cached_property
    def numbers(self) -> bool:
        """Numbers, times or ranges."""
        return self._mostly(looks_numeric)

    @cached_property
    def times(self) -> bool:
        """Estimates that state a unit of time, be it beside a word."""
        estimates = map(without_remark, self.distinct)
        units = (unit_named(re.sub(r".*\d", "", cell)) for cell in estimates if looks_numeric(cell))
        return not {"min", "h", "d", "weeks"}.isdisjoint(units)

    @cached_property
    def years(self) -> bool:
        return all(map(_YEAR.fullmatch, self.cells))

    @cached_property
    def amounts(self) -> bool:
        """Numbers that measure something: no years, shares, counter, outline or constant."""
        steps = list(pairwise(self.cells))
        is_outline = any(then.replace(",", ".") == f"{first}.1" for first, then in steps)
        # Two rising numbers are too few to tell. No counter has 20 digits; int() refuses thousands.
        is_counter = len(steps) > 1 and all(
            first.isdecimal() and len(first) < 20 and then == str(int(first) + 1)
            for first, then in steps
        )
        is_constant = len(steps) > 1 and len(self.distinct) == 1 and not self.times
        is_label = is_outline or is_counter or is_constant
        return self.numbers and not (self.years or self.percentages or is_label)

    @cached_property
    def codes(self) -> bool:
        """Single words with a digit, such as ST-14."""
        return all(len(cell.split()) == 1 and re.search(r"\d", cell) for cell in self.distinct)

    @cached_property
    def words(self) -> bool:
        """Text that is no code, number, date or status."""
        return not (self.codes or self.numbers or self.dates or self.statuses or self.percentages)

    @cached_property
    def grades(self) -> list[str]:
        """The few words of a scale, such as Low and High; none if the cells are anything else."""
        has_numbers = any(map(looks_numeric, self.distinct)) or shares_in(self.distinct)
        return [] if has_numbers else grades_in(self.distinct)

    @cached_property
    def units(self) -> bool:
        """Units of time. A letter may as well be a size or a team."""
        known = any(unit_named(cell) for cell in self.distinct if len(cell) > 1 or cell == "h")
        return known and self.like_units

    @cached_property
    def like_units(self) -> bool:
        """A few short words, which may be units in any language."""
        are_short = all(re.fullmatch(r"[^\W\d_]{1,10}\.?", cell) for cell in self.distinct)
        return 2 <= len(self.distinct) <= _MOST_UNITS and are_short and not self.checkboxes

    @cached_property
    def dates(self) -> bool:
        undated = phrases("calendar.undated")
        dated = Profile([cell for cell in self.cells if phrase(cell) not in undated])
        return dated._mostly(looks_like_date)

    @cached_property
    def statuses(self) -> bool:
        return self._mostly(status_of)

    @cached_property
    def checkboxes(self) -> bool:
        """Yes and no. A single letter or digit may as well be a person or a phase."""
        boxes = meanings("rows.checkbox")
        return self._mostly(lambda cell: phrase(cell) in boxes and len(cell) > 1)

    @cached_property
    def percentages(self) -> bool:
        """Shares from 0 to 100 %, with that sign."""
        return self.shares and self._mostly(lambda cell: cell.endswith("%"))

    @cached_property
    def shares(self) -> bool:
        """Numbers that could be shares, with a % sign or without."""
        shares = shares_in(self.distinct)
        return self._mostly(shares.__contains__) and all(0 <= s <= 1 for s in shares.values())

    @cached_property
    def people(self) -> bool:
        """Short text that is nothing else."""
        if self.numbers or self.dates or self.statuses or self.percentages or self.checkboxes:
            return False
        return self._mostly(lambda cell: len(cell.split()) <= _MOST_WORDS_FOR_PEOPLE)

    @cached_property
    def like_owners(self) -> bool:
        """A few short values that repeat, and are no sizes or priorities."""
        is_graded = not phrases("sizes.words").isdisjoint(map(phrase, self.distinct))
        repeats = 1 < len(self.distinct) < _REPEATED * len(self.cells)
        return repeats and self.people and not (is_graded or self.units)

    @cached_property
    def like_progress(self) -> bool:
        """Shares with a % sign, or round ones that reach 0 or the whole. A count has neither."""
        shares = set(shares_in(self.distinct).values()) if self.shares else set()
        is_round = all((100 * share) % 5 == 0 for share in shares) and 0 in shares
        has_part = any(0 < share < 1 for share in shares) or "100" in self.distinct
        return self.percentages or (has_part and (1 in shares or is_round))
