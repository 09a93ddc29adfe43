"""A plan for several people, with a calendar and due dates. docs/algorithms/plan.md derives it.

`planning.plan` leads through the modules, in this order:

- The question: `people`, `calendar`, and the `work` that is left.
- The `queues`: given by the user, or from `seeds` and a `search`, which rests on `shaking`,
  `moves` and `judging`. Every plan is timed by `simulation`, on `scenarios`.
- An `earlier` plan, and `staying` close to it.
- The answer: a `bound` and a `forecast` with its `remarks`, which `outcome` makes a `result`, and
  its `wording` and `files`.
"""
