"""Things to choose from by name, which print as a list with a line about each."""

from collections.abc import Mapping
from typing import Self, TypeVar

from dominance.base.results import Table
from dominance.base.text import encodable

T = TypeVar("T")


class Catalogue(dict[str, T]):
    """A dict whose values are their own descriptions, or have them in the attribute `about`."""

    def __init__(self, entries: Mapping[str, T], about: str | None = None) -> None:
        super().__init__(entries)
        self._about = about

    def __repr__(self) -> str:
        if self._about is None:
            return _listing(self)
        return _listing({name: getattr(item, self._about) for name, item in self.items()})


class Names(tuple[str, ...]):
    """A tuple of names, each of which has a description."""

    _about: Mapping[str, str]

    @classmethod
    def of(cls, about: Mapping[str, str]) -> Self:
        """Take the names from their descriptions."""
        names = cls(about)
        names._about = about
        return names

    def __repr__(self) -> str:
        return _listing(self._about)


def _listing(about: Mapping[str, object]) -> str:
    rows = [(name, str(text)) for name, text in about.items()]
    _, *lines = Table(("", ""), rows, "<<").lines()  # The first line is the empty header.
    return encodable("\n".join(lines))
