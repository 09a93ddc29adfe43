"""Plan a team's backlog, and see what a holiday or one more person would change."""

import dominance as dm

jobs = dm.example("team")  # Or dm.read("sprint.csv"), with columns such as "Owner" and "Due".
monday = "2027-01-04"
plan = dm.plan(jobs, start=monday)
print(plan)

print("\nWhat if?")
for case, options in {
    "As it stands": {},
    "Ana is away for two days": {"away": {"Ana": [("2027-01-05", "2027-01-06")]}},
    "Dee joins, and takes the basket": {"people": ["Dee"], "owners": {"Basket": "Dee"}},
}.items():
    other = dm.plan(jobs, start=monday, **options)
    at_risk = [job.name for job in other.jobs if job.cause]
    print(f"  {case}: 85% sure by {other.end.sure_on}; at risk: {', '.join(at_risk) or 'nothing'}")
