"""A `repr` that stays a line or two long, however many jobs a result holds."""

import reprlib
from dataclasses import fields, is_dataclass
from typing import Any

from dominance.base.console_text import encodable

#: Fields are listed until they fill this many characters: about three lines of a console.
_ROOM = 240


class Brief:
    """A dataclass whose `repr` gives its first fields, and the first items of each."""

    __slots__ = ()

    def __init_subclass__(cls) -> None:
        # `dataclass` writes over a `__repr__` that is only inherited.
        setattr(cls, "__repr__", _brief)  # noqa: B010


class _Shortener(reprlib.Repr):
    """Shows a field so briefly that several fit into `_ROOM`."""

    def __init__(self) -> None:
        super().__init__()
        self.maxlevel = 2  # Layers are lists of lists.
        self.maxlist = 4
        self.maxdict = 2  # An entry, such as a name with its segment, is longer than a name.
        self.maxstring = 48  # A name, but not a sentence.
        self.maxother = 120  # The repr of an `Instance`, which is short already.

    def repr_instance(self, x: Any, level: int) -> str:
        if is_dataclass(x):
            return f"{type(x).__name__}(...)"
        return super().repr_instance(x, level)


def _brief(record: Any) -> str:
    shortener = _Shortener()
    shown: list[str] = []
    for field in fields(record):
        if not field.repr or field.name.startswith("_"):
            continue
        text = f"{field.name}={shortener.repr(getattr(record, field.name))}"
        if shown and sum(map(len, shown)) + len(text) > _ROOM:
            shown.append("...")
            break
        shown.append(text)
    return encodable(f"{type(record).__name__}({', '.join(shown)})")
