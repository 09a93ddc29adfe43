"""Whole columns of cells into exact numbers."""
