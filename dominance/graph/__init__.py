"""Exact ranks on the p/w axis, and the dominance digraph that they define."""
