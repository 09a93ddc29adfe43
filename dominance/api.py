"""The public names, which `dominance` offers as its own. To add one, import it here."""

# Every import is an export, which both checkers must be told.
# mypy: implicit-reexport
# ruff: noqa: F401

from dominance.advice.advising import Advice, Saving, advise, tighten
from dominance.advice.approaches import Approach
from dominance.advice.evaluation import Evaluation, evaluate
from dominance.advice.report import Report, analyze
from dominance.advice.scorecard import GOALS, Score
from dominance.base.errors import DominanceError, InputError, TooLargeError
from dominance.base.results import Passage, Table
from dominance.examples import EXAMPLES, example
from dominance.experiments.designs import EXPERIMENTS
from dominance.experiments.figures import Figure
from dominance.experiments.generators import FAMILIES, SHAPES, actual_durations, generate
from dominance.experiments.outcome import Experiment, Row
from dominance.experiments.runner import experiment
from dominance.graph.compact import compact_graph
from dominance.graph.digraph import dominance_graph, reduced_graph
from dominance.graph.merging import JobClass, classes, merged
from dominance.graph.structure import components, dominates, layers, position_ranges
from dominance.methods.catalog import METHODS, Schedule, schedule
from dominance.methods.tie_breakers import TIE_BREAKERS
from dominance.model.forecasting import forecast
from dominance.model.instance import Instance, Job
from dominance.model.laws import LAWS
from dominance.model.worst_case import WorstCase
from dominance.regret.costs import cost, relative_error
from dominance.stability.boxes import Box
from dominance.stability.cliques import Block, blocks
from dominance.stability.region import JobSegments, Section
from dominance.tables.checking import ColumnRole, Reading, RowFate, check
from dominance.tables.reading import read
from dominance.tables.writing import write
from dominance.team.output.figures import Cause, Edit, FirmUp, Remedy, Target, WaitingJob
from dominance.team.output.result import Changes, PlannedJob, TeamPlan, Times
from dominance.team.planning import plan
from dominance.uncertainty.cuts import Cuts, mu_by_cut
from dominance.uncertainty.listing import OrderList, dominant_set, first_orders
from dominance.uncertainty.measures import LogCount, Measures, measure
from dominance.uncertainty.scenarios import optimal_order, witness
from dominance.uncertainty.settling import Settling, to_settle

# Type checkers would take a computed `__all__` for an empty one, so they are not shown it.
vars()["__all__"] = [name for name in dir() if not name.startswith("_")]
