"""What has changed since an earlier plan, in words."""

import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from dominance.base.commands import flags
from dominance.base.text import counted, listing, printable, short
from dominance.team.output.figures import Cause, Changes, Edit, PlanFigures
from dominance.team.problem.time_words import TimeWords

#: How many jobs a line names without --full.
_SHOWN = 6
#: What the text calls those causes of a slip whose own names would mislead.
_CAUSE_WORDS = {
    "people and calendar": "people, calendar or forecast options",
    "links and dates": "dependencies and dates",
    "own dates": "a different use of the table's dates",
}


def change_facts(plan: PlanFigures, times: TimeWords, full: bool) -> list[tuple[str, str]]:
    """Say how far the end has moved, why, and what became of each job."""
    if (changes := plan.changes) is None:
        return []
    most = sys.maxsize if full else _SHOWN

    def named(names: Sequence[str], remark: str = "") -> list[str]:
        return [f"{listing(names, most)}{remark}."] if names else []

    def edited(what: str) -> list[str]:
        edits = [edit for edit in changes.edits if edit.what == what]
        lines = [f"{short(edit.job)}: {_edit(edit, plan, times)}." for edit in edits[:most]]
        return lines + [f"Also {text}" for text in named([edit.job for edit in edits[most:]])]

    gone = set(changes.gone)
    handed_over = {edit.job for edit in changes.edits if edit.what == "people"}
    further_up = [name for name in changes.moved if name not in handed_over]
    moved = edited("people") + named(further_up, ": now earlier in a queue")
    lines = {
        "End date": [_slip(plan, changes, times)],
        "Why": list(map(_cause, sorted(changes.causes, key=lambda cause: -abs(cause.days)))),
        "Finished": named([name for name in changes.finished if name not in gone]),
        "Dropped": named(changes.dropped),
        "Left out": named(changes.left_out, ": still in the table, but not in this plan"),
        "Gone": named(changes.gone, ": no longer in the table"),
        "Added": named(changes.added),
        "Renamed": edited("name"),
        "New estimate": edited("estimate"),
        "More work": edited("left"),
        "New due date": edited("due"),
        "Behind": named(changes.behind, ", which the earlier plan expected to be done by now"),
        "Now blocked": named(changes.blocked, ", which the forecast now excludes"),
        "Unblocked": named(changes.unblocked),
        "Now at risk": named(changes.doubtful, ": see the due dates at risk"),
        "Moved": moved or ["Nothing: everyone keeps their order."],
    }
    # A label stands only beside the first of its lines.
    return [("" if at else label, text) for label in lines for at, text in enumerate(lines[label])]


def _slip(plan: PlanFigures, changes: Changes, times: TimeWords) -> str:
    start, old, new = changes.earlier_start, changes.earlier_end.done_on, plan.end.done_on
    if changes.slip is None or not (start and old and new):
        return "It cannot be compared with the earlier plan's, because that needs dates in both."
    since = f"Since the plan of {times.day(start, weekday=True)}"
    was, now = times.day(old, weekday=True), times.day(new, weekday=True)
    if old == new:
        return f"{since}, the end has stayed on {now}."
    days = f": {_days(changes.slip)}" if changes.slip else ""
    return f"{since}, the end has moved from {was} to {now}{days}."


def _days(days: int) -> str:
    return f"{counted(abs(days), 'working day')} {'sooner' if days < 0 else 'later'}"


def _cause(cause: Cause) -> str:
    names = f" ({listing(cause.names)})" if cause.names else ""
    words = _CAUSE_WORDS.get(cause.cause, cause.cause)
    return f"{words.capitalize()}: {_days(cause.days)}{names}."


def _edit(edit: Edit, plan: PlanFigures, times: TimeWords) -> str:
    values, jobs = (edit.old, edit.new), plan._table
    if edit.what == "name":
        return f"it was called {short(edit.old)}"
    if edit.what == "people":
        old, new = (listing(people, 2) or "nobody" for people in values)
    elif edit.what == "due":
        old, new = (_due(due, times) for due in values)
    else:
        shown = slice(0, 3, 2)  # The bounds, without the likely value between them.
        if jobs.origin.spread and not math.isclose(edit.old[1], edit.new[1]):
            shown = slice(1, 2)  # The user knows one number, and not the range that was made of it.
        elif edit.old[shown] == edit.new[shown]:
            shown = slice(0, 3)
        is_elapsed = jobs.tracked[jobs.rows_of([edit.job])[0]].elapsed
        old, new = (times.work(*points[shown], is_elapsed=is_elapsed) for points in values)
    subject = "the remaining work grew " if edit.what == "left" else ""
    return f"{subject}from {old} to {new}"


def _due(due: str | float | None, times: TimeWords) -> str:
    if due is None:
        return "none"
    return times.day(due) if isinstance(due, str) else times.work(due)


def options_said(plan: PlanFigures) -> list[tuple[str, str]]:
    """Say which options are those of the earlier plan, and which of its options no longer hold."""
    earlier = (plan.changes and plan.changes.earlier_options) or {}
    kept = {key: value for key, value in earlier.items() if plan.options.get(key) == value}
    ended = {key: value for key, value in earlier.items() if key not in kept}
    sentences = []
    if kept:
        sentences.append(f"Kept from the last plan: {typed(kept)}. To clear one, set it to none.")
    if ended:
        sentences.append(f"No longer used: {typed(ended)}.")
    return [("Options", " ".join(sentences))] if sentences else []


def typed(options: Mapping[str, Any]) -> str:
    """Spell a plan's options as on the command line."""

    def items(value: Any) -> Iterator[str]:
        if isinstance(value, Mapping):
            return (f"{name}={'..'.join(items(each))}" for name, each in value.items())
        return map(str, value if isinstance(value, list) else [value])

    texts = {key: ",".join(items(value)) for key, value in options.items()}
    # A switch has no value, and --away is repeated.
    texts |= {key: value for key, value in options.items() if value is True or key == "away"}
    return printable(flags(texts))
