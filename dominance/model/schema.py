"""The columns of a table of jobs, described once.

Messages, flags, the reader's roles and the written files all follow this list. A new column is an
entry here and its header words in `tables/shared/vocabulary.toml`. It also needs a typed keyword of
`read`, and a field of `Job` if it is `HELD`; a test compares those with the lists.
People, dates and progress have their own list, in `tables/tracked_columns.py`.
"""

from typing import NamedTuple


class ColumnSpec(NamedTuple):
    """One column. Its `key` is its name in keywords, flags, records and written files."""

    key: str
    #: What a message calls it.
    label: str
    #: The help of the flag that names its header, if there is such a flag.
    help: str | None


#: In the order in which a table shows them.
COLUMNS = (
    ColumnSpec("name", "the name", "the column of job names"),
    ColumnSpec("lower", "the lower bound", "the column of shortest durations"),
    ColumnSpec("likely", "the likely duration", "the column of likely durations, or none"),
    ColumnSpec("upper", "the upper bound", "the column of longest durations"),
    ColumnSpec("duration", "the duration", "the column of ranges (2-4h) or single estimates"),
    ColumnSpec("unit", "the unit", None),
    ColumnSpec("weight", "the weight", "the column of weights, a formula (A+B, A*B), or none"),
    ColumnSpec("id", "the key", "the column of IDs that dependencies refer to, or none"),
    ColumnSpec(
        "depends_on", "the jobs that come first", "the column of each job's predecessors, or none"
    ),
)

LABELS = {spec.key: spec.label for spec in COLUMNS}

DURATIONS = ("lower", "likely", "upper", "duration")
#: The keys of `Instance.columns`, whose numbers are exact.
NUMBERS = ("lower", "upper", "weight", "likely")
#: The columns of an instance, as its records list them. The others lead to such columns.
HELD = ("name", *NUMBERS, "id", "depends_on")
