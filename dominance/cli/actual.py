"""The durations that --actual names, for the jobs that are left after --done."""

import numpy as np

import dominance as dm
from dominance.base.exact import Column
from dominance.base.text import counted
from dominance.model.instance import with_notes
from dominance.tables.record import Record
from dominance.tables.rows.body import MOST_SHOWN, fault_lines


def with_actual(
    jobs: dm.Instance, as_read: dm.Instance, record: Record
) -> tuple[dm.Instance, Column]:
    """Return the jobs and their actual durations. --skip-invalid drops a job that has none.

    `as_read` is the record's own instance, with the jobs that --done has since taken away.
    """
    body = record.body
    if record.actual is None:
        raise dm.InputError(f"{body.grid.label}: --actual needs the header of a column.")
    places = as_read.rows_of(jobs.names)
    problems = [body.problems.get(body.rows[at]) for at in places]
    faults = list(filter(None, problems))
    if not faults:
        return jobs, record.actual.take(places)

    lines = [f"{body.grid.label} has no actual duration for {counted(len(faults), 'job')}:"]
    lines += fault_lines(faults)
    sound = np.flatnonzero([problem is None for problem in problems])
    if not len(sound):
        raise dm.InputError("\n".join(lines))
    if not record.options.skip_invalid:
        lines.append(
            "Correct the table, or leave such jobs out with --where, --done or --skip-invalid."
        )
        raise dm.InputError("\n".join(lines))

    skipped = [f"Skipped {fault}. Correct it to include it." for fault in faults[:MOST_SHOWN]]
    if len(faults) > MOST_SHOWN:
        skipped.append(f"Skipped {len(faults) - MOST_SHOWN:,} more with no actual duration.")
    return with_notes(jobs.take(sound), warnings=skipped), record.actual.take(places[sound])
