"""Draw G⁰ for a paper, as a PDF and as Graphviz source, with a plot that fits one column."""

from matplotlib.figure import Figure

import dominance as dm
import viz

jobs = dm.example("2009-example-3")
viz.draw(jobs, "g0.pdf", "reduced", plain=True)  # Names alone, and no caption.
viz.draw(jobs, "g0.dot", "reduced", plain=True)  # To restyle by hand, or to give to dot2tex.

figure = Figure(figsize=(3.3, 3), layout="constrained")
viz.plot_intervals(jobs, ax=figure.add_subplot(), plain=True)
figure.savefig("intervals.pdf")
print("Wrote g0.pdf, g0.dot and intervals.pdf.")
