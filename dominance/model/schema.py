"""The columns of a table of jobs, described once.

Messages, flags, the reader's roles and the written files all follow this list. A new column is an
entry here and its header words in `tables/shared/vocabulary.toml`. It also needs a typed keyword of
`read`, and a field of `Job` if it is `held`; a test compares those with the list.
People, dates and progress have their own list, in `tables/tracked_columns.py`.
"""

from enum import Enum, auto
from typing import NamedTuple


class Kind(Enum):
    """What the cells of a column hold."""

    DURATION = auto()
    WEIGHT = auto()
    TEXT = auto()
    NAMES = auto()


class ColumnSpec(NamedTuple):
    """One column. Its `key` is its name in keywords, flags, records and written files."""

    key: str
    #: What a message calls it.
    label: str
    kind: Kind
    #: Whether every job of an instance has a value, be it a default.
    required: bool
    #: The help of the flag that names its header, if there is such a flag.
    help: str | None
    #: Whether a `Job` has it. The others lead to such columns.
    held: bool = True


#: In the order in which a table shows them.
COLUMNS = (
    ColumnSpec("name", "the name", Kind.TEXT, True, "the column of names"),
    ColumnSpec("lower", "the lower bound", Kind.DURATION, True, "the column of shortest durations"),
    ColumnSpec(
        "likely",
        "the likely duration",
        Kind.DURATION,
        False,
        "the column of likely durations, or none",
    ),
    ColumnSpec("upper", "the upper bound", Kind.DURATION, True, "the column of longest durations"),
    ColumnSpec(
        "duration",
        "the duration",
        Kind.DURATION,
        False,
        "one column of ranges, or of durations for --spread",
        held=False,
    ),
    ColumnSpec("unit", "the unit", Kind.TEXT, False, None, held=False),
    ColumnSpec(
        "weight",
        "the weight",
        Kind.WEIGHT,
        True,
        "the column of weights, A+B or A*B of several, or none",
    ),
    ColumnSpec(
        "id",
        "the key",
        Kind.TEXT,
        False,
        "the column of keys that links refer to, or none",
    ),
    ColumnSpec(
        "depends_on",
        "the jobs that come first",
        Kind.NAMES,
        False,
        "the column of the jobs that come first, or none",
    ),
)

LABELS = {spec.key: spec.label for spec in COLUMNS}

#: The columns of an instance, the required ones first, as its records list them.
HELD = tuple(sorted((spec for spec in COLUMNS if spec.held), key=lambda spec: not spec.required))

#: The keys of `Instance.columns`, whose numbers are exact.
NUMBERS = tuple(spec.key for spec in HELD if spec.kind in (Kind.DURATION, Kind.WEIGHT))


def keys_of(*kinds: Kind) -> tuple[str, ...]:
    """Return the keys of the columns of some kinds.

    >>> keys_of(Kind.DURATION)
    ('lower', 'likely', 'upper', 'duration')
    """
    return tuple(spec.key for spec in COLUMNS if spec.kind in kinds)
