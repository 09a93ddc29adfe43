"""The engine for jobs with dependencies. docs/algorithms/ derives it.

An order is *feasible* if it keeps every dependency, and regret is measured against the best
feasible order. An *ideal* is a set of jobs that holds its members' predecessors.

The modules fall into four groups, each of which rests on those before it:

- The table: `network`, `numbers`, `limit` and `dispatch`.
- One scenario's best order: `optimum`. It decomposes by `sidney`, and orders the knots that are
  left by `pair_program` and `greedy`.
- What holds in all scenarios: `digraph` and `lattice`. `scenarios` solves chosen scenarios with
  their help.
- The worst regret: `worst`, by `components`, `component_regret` and `cell_bound`.
  The order that makes it least: `robust`.
"""
