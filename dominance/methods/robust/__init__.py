"""The robust methods: the order whose worst-case regret is least, absolute or relative."""

from dominance.methods.robust.planner import plan

__all__ = ["plan"]
