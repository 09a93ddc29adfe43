"""Drawings, plots and pages for the results of `dominance`."""

from viz.dot import to_dot

__all__ = ["to_dot"]
