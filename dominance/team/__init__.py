"""A plan for several people, with a calendar and due dates. docs/algorithms/plan.md derives it.

Start at `planning.plan`. Its `planner` goes through these stages. Each imports only earlier ones:

1. `problem` collects the work that is left, its links, the people and the calendar.
2. `timing` works out when each job ends under a given plan.
3. `search` makes first plans, improves the best of them for a goal, and finds a lower bound.
4. `forecast` gives the chosen plan its dates, chances and critical path.
5. `output` turns those into a `TeamPlan`, its text and its files.
6. `weekly` chooses the queues, close to those of any earlier plan, and says what has changed since.

Then `remedies` runs the planner with other arguments, to find changes that make the dates sure.

The code uses these words:

- A *node* is a job or a *junction*. A junction takes no time and needs nobody. It stands between
  many jobs and the many that wait for them all, which saves links.
- A *link* makes one node's start or finish wait for another's, plus a *lag*. A *release time* is
  a not-before date as a moment.
- A *moment* is a time on the plan's `Clock`: working time, or the wall clock for elapsed time.
- The *own dates* are the starts and finishes of a table that is a schedule already. Beside them a
  duration is *work*, or else a *span*: the time from start to finish, whatever else goes on.
- A *party* is the people who do one job together. That of a milestone or a wait is empty.
- An *open* job is one that is not done. In `timing` and `search`, it has several possible parties.
- A *draft* is a candidate plan: one order of all nodes, and a party for each. Everyone's *queue*
  follows that order. A *seed* is a draft from which the search starts.
- A *scenario* is one duration for each job. The *drift* is a random factor on all of them.
- A *lane* is one of the drafts that are timed side by side, in one pass over the arrays.
- *Lateness* is how far the 50 % and 85 % finish times pass the due dates, summed by weight.
  A *target* is a due date for the end.
- An *anchor* is an earlier plan, as the search sees it: each change from it has a price.
- An *independent* person shares no job, and has no links or dates, like the papers' one machine.
"""
