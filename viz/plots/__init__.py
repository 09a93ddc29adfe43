"""Plots with matplotlib, one in each file. Each draws on an `Axes`, and returns it."""
