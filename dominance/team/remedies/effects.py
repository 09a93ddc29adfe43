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
    # Letting a date go saves nothing by itself, unless the table's own dates leave no other way.
    risks = [date for date in old if old[date] < SURE and (date in new or after.own_dates == KEEP)]
    saved = len(risks) - sum(chance < SURE for chance in new.values())
    clauses, is_better, named = [], saved > 0, []
    if gains := {date: new[date] - old[date] for date in risks if date in new}:
        # The sentence leads with the target, unless only some other date gains.
        lead = max(gains, key=lambda date: (gains[date] >= _BETTER, date is None, gains[date]))
        (done, due), (done_before, _) = now.dated(lead), was.dated(lead)
        chance, chance_before = (
            chance_text(own[lead]).replace("<", "under ") for own in (new, old)
        )
        subject, named = f"{short(lead)} is " if lead else "", [lead]
        change = f"{chance} sure by {due}, from {chance_before}"
        clauses.append(
            subject + (f"still {chance} sure by {due}" if chance == chance_before else change)
        )
        sure, sure_before = now.ends(done)[1], was.ends(done_before)[1]
        is_sooner = done.sure_by < done_before.sure_by and sure != sure_before
        if new[lead] < SURE and is_sooner:
            clauses.append(f"85% sure by {sure}, instead of {sure_before}")
        is_better |= saved == 0 and (gains[lead] >= _BETTER or is_sooner)

    let_go = [job for job in after.jobs if job.due is None and was.jobs[job.name].due is not None]
    clauses += [f"{short(job.name)} is then done about {now.ends(job)[0]}" for job in let_go[:2]]
    risks_before, risks_now = was.risk_names(), now.risk_names()
    others = [name for date, name in risks_now.items() if date not in named]
    if others:
        when = "still" if risks_now.keys() <= risks_before.keys() else "then"
        clauses.append(f"{listing(others, 3)} {'are' if others[1:] else 'is'} {when} at risk")
    elif len(risks) > 1 and not risks_now:
        clauses.append("no date is then at risk")
    return "; ".join(clauses) if is_better else ""
