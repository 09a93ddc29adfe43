"""The columns of a table of jobs, described once.

Messages, flags, the reader's roles and the written files all follow this list. A new column is an
entry here and its header words in `tables/shared/vocabulary.toml`. It also needs a typed keyword of
`read`, and a field of `Job` if it is `HELD`; a test compares those with the list.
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
    #: The help of the flag that names its header, if there is such a flag.
    help: str | None


#: In the order in which a table shows them.
COLUMNS = (
    ColumnSpec("name", "the name", Kind.TEXT, "the column of names"),
    ColumnSpec("lower", "the lower bound", Kind.DURATION, "the column of shortest durations"),
    ColumnSpec(
        "likely", "the likely duration", Kind.DURATION, "the column of likely durations, or none"
    ),
    ColumnSpec("upper", "the upper bound", Kind.DURATION, "the column of longest durations"),
    ColumnSpec(
        "duration",
        "the duration",
        Kind.DURATION,
        "one column of ranges, or of durations for --spread",
    ),
    ColumnSpec("unit", "the unit", Kind.TEXT, None),
    ColumnSpec(
        "weight", "the weight", Kind.WEIGHT, "the column of weights, A+B or A*B of several, or none"
    ),
    ColumnSpec("id", "the key", Kind.TEXT, "the column of keys that links refer to, or none"),
    ColumnSpec(
        "depends_on",
        "the jobs that come first",
        Kind.NAMES,
        "the column of the jobs that come first, or none",
    ),
)

LABELS = {spec.key: spec.label for spec in COLUMNS}

_HELD_KEYS = ("name", "lower", "upper", "weight", "likely", "id", "depends_on")
#: The columns of an instance, as its records list them. The others lead to such columns.
HELD = tuple(spec for key in _HELD_KEYS for spec in COLUMNS if spec.key == key)

#: The keys of `Instance.columns`, whose numbers are exact.
NUMBERS = tuple(spec.key for spec in HELD if spec.kind in (Kind.DURATION, Kind.WEIGHT))


def keys_of(*kinds: Kind) -> tuple[str, ...]:
    """Return the keys of the columns of some kinds.

    >>> keys_of(Kind.DURATION)
    ('lower', 'likely', 'upper', 'duration')
    """
    return tuple(spec.key for spec in COLUMNS if spec.kind in kinds)
