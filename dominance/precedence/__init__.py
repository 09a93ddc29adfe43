"""The mathematics of precedence constraints. docs/algorithms/ derives it.

An order is *feasible* if it keeps every constraint, and regret is measured against the best
feasible order. An *ideal* is a set of jobs that holds its members' predecessors.

The modules fall into four groups, each of which rests on those before it:

- The table: `network`, `numbers`, `limit` and `dispatch`.
- One scenario's best order: `optimum`. It decomposes by `sidney` (`series_parallel`, `flows`,
  `levels`), and orders what is left by `knots` (`pairs`, `halves`, `greedy`).
- What holds in all scenarios: `effective`, `digraph`, `lattice` and `extensions`. `scenarios`
  and `hindsight` solve chosen scenarios with their help.
- The worst regret: `worst`, by `judge`, `terms`, `contest`, `cells` and `witness`. The order that
  makes it least: `robust`, by `pool`, `moves` and `prefixes`.
"""
