"""Finding a good plan for a goal, and a bound on how good any plan can be."""

from dominance.team.search.annealing import Search

__all__ = ["Search"]
