"""Who is in the team, and who could do each job."""

import csv
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from functools import cache, partial
from itertools import chain, combinations, count, islice, product
from typing import Any

import numpy as np

from dominance.base.commands import quoted
from dominance.base.errors import InputError, TooLargeError, suggestion
from dominance.base.exact import is_number
from dominance.base.text import counted, listing, short
from dominance.model.checks import checked_whole
from dominance.model.dependencies import in_quotes
from dominance.model.tracked import Owner
from dominance.tables.cells.owners import (
    ADDRESS,
    key_of,
    materials_in,
    names_in,
    needs_in,
    stands_for,
)
from dominance.tables.shared.vocabulary import phrase

MAX_PEOPLE = 1000

#: The numbers of the people who do one job together, in ascending order.
Party = tuple[int, ...]
NOBODY: Party = ()
People = int | str | Iterable[str] | Mapping[str, float | str] | None
#: As the size of a crew or of the team, it sets no limit.
ANY = "any"
#: Who does a job that has no owner. The first is the default.
UNOWNED = ("anyone", "nobody")

#: The limit on the ways to staff a job that needs one member from each of several crews.
_MOST_PARTIES = 2000
#: Names shorter than this often differ in one letter without being a typo, as Dan and Jan do.
_LONG_NAME = 6
#: Compare at most this many similar names, since a crew of 1,000 all share their first word.
_MOST_ALIKE = 9
_PAIRS_SHOWN = 5


class Team:
    """The owners of some jobs, and the `people` that the user adds.

    Attributes
    ----------
    names : list of str
        The numbered members of crews, then the owners alphabetically, and then the others.
    paces : list of float
        The share of full time that each works.
    unlimited : set of int
        The crews that do any number of jobs at once. Each counts as one of the `names`.
    is_unlimited : bool
        Whether no job waits for a person.
    is_assumed : bool
        Whether it has one person only because nothing says who does some job.
    """

    def __init__(self, owners: Sequence[Owner], people: People) -> None:
        self._owners = list(dict.fromkeys(owners))
        people = people_from_text(people) if isinstance(people, str) else people
        self.is_unlimited = isinstance(people, str)
        is_list = not (people is None or is_number(people) or self.is_unlimited)
        listed = _checked_shares(people) if is_list else {}
        written = (name for owner in self._owners for name in names_in(owner) if "<" in name)
        self._addressed = {key_of(re.sub(ADDRESS, "", name)): name for name in written}
        listed = {self._in_full(name): share for name, share in listed.items()}
        self._listed = {key_of(name): (name, share) for name, share in listed.items()}
        # Thousands of jobs may share a cell, and splitting one is slow.
        self.names_in = cache(partial(names_in, known=self._listed))
        self.names: list[str] = []
        self.paces: list[float] = []
        self.unlimited: set[int] = set()
        self._members: dict[str, list[int]] = {}

        named = [name for owner in self._owners for name in self.names_in(owner)]
        named.sort(key=_alphabetical)  # Of two spellings, the first in the table stays first.
        crews = [name for name, share in listed.items() if 1 < share < math.inf]
        for name in (*crews, *named, *listed):
            if not stands_for(name, "everyone") or key_of(name) in self._listed:
                self._add(name)
        needs_hands = not self.names or not all(map(self.names_in, self._owners))
        has_hands = self.is_unlimited or len(self) > len(self.unlimited)
        self.is_assumed = needs_hands and not has_hands and not is_number(people)
        if is_number(people):
            self._fill_up(checked_whole("The number of people", people, least=1))
        elif self.is_assumed:
            self._fill_up(len(self) + 1)

    def __len__(self) -> int:
        return len(self.names)

    def __contains__(self, name: str) -> bool:
        return key_of(self._in_full(name)) in self._members

    def materials(self) -> list[str]:
        """Return what the cells of owners list besides people."""
        found = (text for owner in self._owners for text in materials_in(owner, self._listed))
        return list(dict.fromkeys(found))

    def members(self, name: str, place: str, advice: str = "") -> list[int]:
        """Return a person's number, or those of a crew. `place` and `advice` are for the error."""
        if (found := self._members.get(key_of(self._in_full(str(name))))) is None:
            hint = suggestion(str(name), self.names) or f" The team is {listing(self.names, 12)}."
            fault = f"{place} names '{short(str(name))}', who is not in the team."
            raise InputError(fault + hint + advice)
        return found

    def limited(self, people: Iterable[int] | None = None) -> Party:
        """Return those of some people, or of all, who do one job at a time."""
        people = range(len(self)) if people is None else people
        return tuple(person for person in people if person not in self.unlimited)

    def side_by_side(self) -> "Team":
        """Return the same people, each of whom may do any number of jobs at once."""
        team = copy(self)
        team.unlimited = set(range(len(self)))
        return team

    def as_people(self) -> dict[str, float]:
        """Return the `people` by name that give this team, with the same owners."""
        return dict(self._listed.values())

    def new_names(self, number: int) -> list[str]:
        unused = (f"Person {n}" for n in count(1) if f"person {n}" not in self._members)
        return list(islice(unused, number))

    def pace_of(self, party: Party) -> float:
        """People who work together do so at the pace of the slowest."""
        return min((self.paces[person] for person in party), default=1)

    def parties(self, owner: Owner) -> tuple[Party, ...]:
        """Return each set of people that could do a job of this owner."""
        names = self.names_in(owner)
        if not names:
            return tuple((person,) for person in self.limited()) or (NOBODY,)
        if any(key_of(name) not in self._members for name in names):  # One of them is "Everyone".
            return (self.limited() or tuple(range(len(self))),)
        choices = (
            tuple(person for name in need for person in self._members[key_of(name)])
            for need in needs_in(owner, self._listed)
        )
        needs = list(dict.fromkeys(choices))
        if math.prod(map(len, needs)) > _MOST_PARTIES:
            raise TooLargeError(
                f"A job of {listing(names)} could be staffed in more than {_MOST_PARTIES:,} ways. "
                "Name some of its people."
            )
        ways = (tuple(sorted(way)) for way in product(*needs) if len(set(way)) == len(way))
        return tuple(dict.fromkeys(ways)) or (tuple(sorted(set().union(*needs))),)

    def warnings(self, column: Iterable[Owner]) -> list[str]:
        """Warn of names that may be one person's. The `column` of owners has finished rows too."""
        warnings = []
        if cells := self._never_apart(column):
            option = quoted(",".join(f'"{short(cell, 80)}"' for cell in cells[:_PAIRS_SHOWN]))
            warnings.append(
                "Each of these owners was read as several people who work together: "
                f"{listing(list(map(repr, cells)))}. If each is one name, use --people {option}."
            )
        pairs = [f"'{short(one)}' and '{short(other)}'" for one, other in _near_names(self.names)]
        if pairs:
            warnings.append(
                "These names nearly match, but were planned as two people: "
                f"{'; '.join(pairs[:_PAIRS_SHOWN])}. If they are one person, use one spelling."
            )
        return warnings

    def _never_apart(self, column: Iterable[Owner]) -> list[str]:
        """Return the cells that were split, though none of their parts is a name elsewhere."""
        cells = {owner: self.names_in(owner) for owner in (*self._owners, *column)}
        known = {key_of(names[0]) for names in cells.values() if len(names) == 1} | {*self._listed}
        return [
            owner
            for owner in self._owners
            # Quotes, addresses, allotments and "or" all show where a name ends.
            if isinstance(owner, str) and not re.search('["<[]', owner)
            if len(needs_in(owner, self._listed)) == len(cells[owner]) > 1
            if known.isdisjoint(map(key_of, cells[owner]))
        ]

    def _in_full(self, name: str) -> str:
        """An option need not repeat the address that follows a name in the table."""
        return self._addressed.get(key_of(name), name)

    def _add(self, name: str) -> None:
        if key_of(name) in self._members:
            return
        name, share = self._listed.get(key_of(name), (name, math.inf if self.is_unlimited else 1))
        if share == math.inf:
            self.unlimited.add(len(self))
            share = 1
        if len(self) + math.ceil(share) > MAX_PEOPLE:
            raise TooLargeError(f"The team is larger than the limit of {MAX_PEOPLE:,} people.")
        if share > 1:
            crew = [f"{name} {number}" for number in range(1, int(share) + 1)]
            for member in crew:
                self._add(member)
            self._members[key_of(name)] = [self._members[key_of(member)][0] for member in crew]
        else:
            self._members[key_of(name)] = [len(self)]
            self.names.append(name)
            self.paces.append(float(share))

    def _fill_up(self, size: int) -> None:
        if size < len(self):
            raise InputError(
                f"The number of people is {size:,}, but the table has "
                f"{counted(len(self), 'owner')}: {listing(self.names, 12)}."
            )
        for name in self.new_names(min(size, MAX_PEOPLE + 1) - len(self)):
            self._listed[key_of(name)] = name, 1  # So that `as_people` has them too.
            self._add(name)


def people_from_text(text: str) -> People:
    """Read --people. Double quotes protect a comma in a name.

    >>> people_from_text("4"), people_from_text("Ana=50%, Ben, Dev=3, Client=any")
    (4, {'Ana': 0.5, 'Ben': 1.0, 'Dev': 3.0, 'Client': 'any'})
    """
    if key_of(text) == ANY:
        return ANY
    if re.fullmatch(r" *[-+]?\d{1,100} *", text):
        return int(text)
    shares: dict[str, float | str] = {}
    rows = csv.reader([text.replace("\n", ",")], skipinitialspace=True)
    for entry in chain.from_iterable(rows):
        found = re.fullmatch(r"([^=]+?) *(?:= *(?:(\d*\.?\d+) *(%?)|((?i:any))))? *", entry)
        if not found or found[1] in shares or (found[3] and float(found[2]) > 100):
            raise InputError(
                "--people takes a number, or each name once with a share of full time or a crew "
                f"size, as in Ana=50%,Ben,Dev=3,Client=any. '{short(entry)}' is none of them."
            )
        shares[found[1]] = ANY if found[4] else float(found[2] or 1) / (100 if found[3] else 1)
    return shares


def people_text(shares: Mapping[str, float]) -> str:
    """Undo `people_from_text`.

    >>> people_text({"Ana": 0.5, "Holt, M.": 2, "Cy": 1, "Client": math.inf})
    'Ana=50%,"Holt, M.=2",Cy=1,Client=any'
    """
    entries = []
    for name, share in shares.items():
        size = ANY if share == math.inf else int(share)
        if share < 1:
            size = f"{100 * share:.12g}%"  # Twelve digits hide the noise of floats.
        entries.append(in_quotes(f"{name}={size}") if {*name} & {*',"'} else f"{name}={size}")
    return ",".join(entries)


def _checked_shares(people: Any) -> dict[str, float]:
    """Return each name with its pace, or with the size of its crew."""
    if isinstance(people, bytes) or not isinstance(people, Iterable):
        raise InputError(
            "people must be a number, a list of names, or a mapping such as {'Ana': 0.5, "
            f"'Backend': 3}}, not {short(repr(people))}."
        )
    pairs = list(people.items() if isinstance(people, Mapping) else ((name, 1) for name in people))
    pairs = [(name, math.inf if str(share) == ANY else share) for name, share in pairs]
    seen = set()
    for name, share in pairs:
        if not isinstance(name, str) or not name.strip() or key_of(name) in seen:
            raise InputError(f"people needs each name once, as some text, not {short(repr(name))}.")
        seen.add(key_of(name))
        is_pace = is_number(share) and 0.01 <= float(share) <= 1
        is_crew = is_number(share) and float(share) > 1 and float(share) == np.floor(float(share))
        if not is_pace and not is_crew:
            raise InputError(
                f"In people, '{short(name)}' needs a share of full time from 1% to 100%, or a "
                f"whole number or 'any' for a crew, not {share!r}."
            )
    return {name.strip(): float(share) for name, share in pairs}


def _alphabetical(name: str) -> str:
    """Put Crew 2 before Crew 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), key_of(name))


def _near_names(names: Sequence[str]) -> list[tuple[str, str]]:
    """Return the pairs that differ by a typo of one letter, or by accents, signs or a surname."""
    by_form: dict[str, list[str]] = {}
    for name in names:
        for form in _forms(phrase(name)):
            by_form.setdefault(form, []).append(name)
    pairs = (pair for alike in by_form.values() for pair in combinations(alike[:_MOST_ALIKE], 2))
    return [pair for pair in dict.fromkeys(pairs) if _is_slip(*map(phrase, pair))]


def _forms(name: str) -> set[str]:
    """Return some shortened forms. Two names that nearly match have one of them in common."""
    first_word = name.partition(" ")[0]
    return {name, first_word, *_less_one_letter(name)}


def _less_one_letter(name: str) -> set[str]:
    return {name[:at] + name[at + 1 :] for at in range(len(name))}


def _is_slip(one: str, other: str) -> bool:
    one, other = sorted((one, other), key=len)
    labels = [re.findall(r"\d+|\b\w\b", name) for name in (one, other)]
    if labels[0] != labels[1]:  # Crew 1 and Crew 2, or Team A and Team B.
        return False
    if one == other or other.startswith(f"{one} "):
        return True
    if len(one) == len(other):  # One letter differs, or has moved.
        return len(one) >= _LONG_NAME and bool(_less_one_letter(one) & _less_one_letter(other))
    return len(one) > 2 and one in _less_one_letter(other)
