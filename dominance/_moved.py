"""The paths that released modules had, so that old imports and old pickles keep working.

An old path gives the very module of the new one. Entries are never removed.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

#: Each entry has a package, the one that some of its modules went to if that is another, and those
#: modules. "old>new" is one that got another name too. A leading dot stands for `dominance`.
_MOVES = """
. > .advice: advised>advising evaluated>evaluation evaluation link_reasons>reasons order_table
    own_orders>scorecard reasons report scorecard summary>report_summary
. > .base: arrays brief>short_repr budget consoles>console_text errors exact highs passages>results
    progress results spelling>unicode_matching text times>time_scale
. > .model: arguments>instance bracket>worst_case centres checks forecasting instance job>instance
    job_table>instance link_cells>dependencies links>dependencies revision_notes>revisions revisions
    roster series>roster twins
. > .regret: costs
.base: passages>results
.base > .model: pandas_series>roster
.cli > .: signals>cli streams>cli
.cli: actual>inputs ranges>inputs
.experiments: grids>runner own_methods>runner
.methods: box_path>optimality_box box_rules>optimality_box gap_assignment>optimality_region
    mean_duration>priority paper_names>catalog
.methods.robust: budgets>planner equal_weights>planner open_nodes>search pieces>planner pool>walk
    rules>search
.model: finishes>forecasting
.precedence: cells>cell_bound contest>component_regret effective>digraph flows>sidney
    half_integral>pair_program halves>pair_program judge>worst knots>optimum levels>sidney
    moves>robust pairs>pair_program pool>robust prefixes>robust rival_regret>worst
    series_parallel>sidney strong_rival>components terms>components witness>components
.precedence > .regret: hindsight>expectation
.precedence > .uncertainty: extensions>tally
.regret > .model: laws
.regret: corner_search>relaxation corners>worst outlook>expectation range_sums>knowing
    rounding>relaxation sampled>expectation
.tables > .: assembling>_released_reader bundled>examples
.tables > .base: files
.tables: checked>checking hints>reading
.tables > .tables.shared: escaping>own_format grid limits refusal vocabulary
.tables.cells: conversion>amounts
.tables.columns > .: released_roles>_released_reader
.tables.columns > .tables.cells: profiles
.tables.columns: missing_header>layout positions>layout
.tables.dependencies: directory>references faults>ties repeated_rows>resolving skipped>ties
.tables.finding > .: roles>_released_reader sifting>_released_reader
.tables.finding > .tables.columns: candidates decisions>roles duration_columns guesses layout
    other_columns positions>layout refusals>layout
.tables.finding > .tables.rows: body
.tables.formats: frames>records graphs>records markup>markdown
.tables.formats.xlsx: addresses>sheet hiding>sheet merged_cells>sheet merging>sheet
    number_formats>book numbers>book ranges>sheet skimming>book strings>book
.tables.links > .tables: suspects>doubts
.tables.links > .tables.cells: headers>dependency_words
.tables.links > .tables.dependencies: columns>detection directory>references faults>ties references
    rows>resolving sheet>separate_table skipped>ties table>resolving
.tables.rows: fates>body signals>clues
.tables.values > .tables: account>record doubts
.tables.values > .tables.cells: grades
.tables.values: actual>durations actual_durations>durations
.team > .team.forecast: remarks
.team > .team.output: files outcome result wording
.team > .team.problem: calendar people work
.team > .team.search: bound judging moves>annealing seeds shaking>annealing
.team > .team.timing: queues scenarios simulation
.team > .team.weekly: earlier staying>choosing
.uncertainty: measured>measures
viz: boxes>compact_boxes captions>sketch folding>compact_boxes inline_graph>page lists>dot
    shapes>sketch
viz > viz.plots: settings>catalog
viz.plots: greys>catalog
"""


def _paths(entry: str) -> dict[str, str]:
    """Map the old paths of one entry to the new ones."""
    head, modules = entry.split(":")
    packages = [
        f"dominance{name}".rstrip(".") if name[0] == "." else name for name in head.split(" > ")
    ]
    names = (module.split(">") for module in modules.split())
    return {f"{packages[0]}.{name[0]}": f"{packages[-1]}.{name[-1]}" for name in names}


#: Old path → new path. None stands for a package whose modules went to several places.
MOVED: dict[str, str | None] = {"dominance.tables.finding": None, "dominance.tables.links": None}
for _entry in _MOVES.replace("\n ", " ").strip().splitlines():
    MOVED |= _paths(_entry)


class OldPathFinder:
    """Finds and loads the old paths, from `sys.meta_path`."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=MOVED[name] is None)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Leave it to Python, which makes an empty module."""

    def exec_module(self, module: ModuleType) -> None:
        # An import returns what `sys.modules` holds afterwards, not the module that it made.
        if new_path := MOVED[module.__name__]:
            sys.modules[module.__name__] = import_module(new_path)
