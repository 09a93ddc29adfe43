"""Make the README's pictures."""

from pathlib import Path

import dominance as dm
import viz

jobs, folder = dm.example(), Path(__file__).parent
viz.draw(jobs, folder / "graph.svg", order=dm.advise(jobs).order)
viz.draw(jobs, folder / "intervals.svg", "intervals")
