"""The dominance digraph, which is the heart of the toolkit.

Read `ranks` first: it places each job's interval on the p/w axis, exactly, and `Axis.slots` is
Theorem 2's rule for an arc. `interval_order` answers questions about the arcs without building
them, and `digraph` builds the NetworkX graphs.
"""
