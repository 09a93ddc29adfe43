"""What a remedy does to a plan's dates, in words."""

from dominance.base.text import listing, short
from dominance.model.origin import KEEP
from dominance.team.forecast.causes import SURE
from dominance.team.output.figures import PlanFigures
from dominance.team.output.wording import Wording, chance_text

#: A chance must rise by so much to count as better. Less may be the search's own luck.
_BETTER = 0.05


def effect(before: PlanFigures, after: PlanFigures) -> str:
    """Say how the plan `after` a remedy is better for the dates, or nothing if it is not."""
    old, new, was, now = before._chances, after._chances, Wording(before), Wording(after)
    if len(after.waiting) > len(before.waiting):  # Leaving blocked work out is no gain.
        return ""
    # Letting a date go saves nothing by itself, unless the table's own dates leave no other way.
    risks = [date for date in old if old[date] < SURE and (date in new or after.own_dates == KEEP)]
    saved = len(risks) - sum(chance < SURE for chance in new.values())
    clauses, is_better, others = [], saved > 0, now.risk_names()
    if gains := {date: new[date] - old[date] for date in risks if date in new}:
        # The sentence leads with the target, unless only some other date gains.
        lead = max(gains, key=lambda date: (gains[date] >= _BETTER, date is None, gains[date]))
        (done, due), (done_before, _) = now.dated(lead), was.dated(lead)
        event = f"finishing {short(lead)}" if lead else "finishing"
        clauses.append(f"the chance of {event} by {due} {_change(old[lead], new[lead])}")
        sure, sure_before = now.ends(done)[1], was.ends(done_before)[1]
        is_sooner = done.sure_by < done_before.sure_by and sure != sure_before
        if others.pop(lead, None) and is_sooner:
            clauses.append(f"it is 85% sure to be done by {sure}, instead of {sure_before}")
        is_better |= saved == 0 and (gains[lead] >= _BETTER or is_sooner)

    had_dates = {job.name for job in before.jobs if job.due is not None}
    let_go = [job for job in after.jobs if job.due is None and job.name in had_dates]
    clauses += [f"{short(job.name)} is then done about {now.ends(job)[0]}" for job in let_go[:2]]
    if names := list(others.values()):
        when = "still" if others.keys() <= was.risk_names().keys() else "then"
        clauses.append(f"{listing(names, 3)} {'are' if names[1:] else 'is'} {when} at risk")
    elif len(risks) > 1 and not now.risk_names():
        clauses.append("no date is then at risk")
    return "; ".join(clauses) if is_better else ""


def _change(old: float, new: float) -> str:
    was, now = chance_text(old), chance_text(new)
    return f"stays at {now}" if now == was else f"goes from {was} to {now}"
