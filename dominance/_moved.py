"""The paths that released modules had, so that old imports and old pickles keep working.

An old path gives the very module of the new one. Rows are never removed.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

#: Old path → new path. None stands for a package whose modules went to several places.
MOVED: dict[str, str | None] = {
    "dominance.advised": "dominance.advice.advising",
    "dominance.arguments": "dominance.model.instance",
    "dominance.arrays": "dominance.base.arrays",
    "dominance.bracket": "dominance.model.worst_case",
    "dominance.brief": "dominance.base.short_repr",
    "dominance.budget": "dominance.base.budget",
    "dominance.centres": "dominance.model.centres",
    "dominance.checks": "dominance.model.checks",
    "dominance.consoles": "dominance.base.console_text",
    "dominance.costs": "dominance.regret.costs",
    "dominance.errors": "dominance.base.errors",
    "dominance.evaluated": "dominance.advice.evaluation",
    "dominance.evaluation": "dominance.advice.evaluation",
    "dominance.exact": "dominance.base.exact",
    "dominance.forecasting": "dominance.model.forecasting",
    "dominance.highs": "dominance.base.highs",
    "dominance.instance": "dominance.model.instance",
    "dominance.job": "dominance.model.instance",
    "dominance.job_table": "dominance.model.instance",
    "dominance.link_cells": "dominance.model.dependencies",
    "dominance.link_reasons": "dominance.advice.reasons",
    "dominance.links": "dominance.model.dependencies",
    "dominance.order_table": "dominance.advice.order_table",
    "dominance.own_orders": "dominance.advice.scorecard",
    "dominance.passages": "dominance.base.passages",
    "dominance.precedence.cells": "dominance.precedence.cell_bound",
    "dominance.precedence.contest": "dominance.precedence.component_regret",
    "dominance.precedence.halves": "dominance.precedence.half_integral",
    "dominance.precedence.judge": "dominance.precedence.rival_regret",
    "dominance.precedence.pairs": "dominance.precedence.pair_program",
    "dominance.precedence.terms": "dominance.precedence.components",
    "dominance.precedence.witness": "dominance.precedence.strong_rival",
    "dominance.progress": "dominance.base.progress",
    "dominance.reasons": "dominance.advice.reasons",
    "dominance.regret.laws": "dominance.model.laws",
    "dominance.report": "dominance.advice.report",
    "dominance.results": "dominance.base.results",
    "dominance.revision_notes": "dominance.model.revisions",
    "dominance.revisions": "dominance.model.revisions",
    "dominance.roster": "dominance.model.roster",
    "dominance.scorecard": "dominance.advice.scorecard",
    "dominance.series": "dominance.base.pandas_series",
    "dominance.spelling": "dominance.base.unicode_matching",
    "dominance.summary": "dominance.advice.report_summary",
    "dominance.tables.assembling": "dominance._released_reader",
    "dominance.tables.bundled": "dominance.examples",
    "dominance.tables.cells.conversion": "dominance.tables.cells.amounts",
    "dominance.tables.checked": "dominance.tables.checking",
    "dominance.tables.columns.missing_header": "dominance.tables.columns.layout",
    "dominance.tables.columns.positions": "dominance.tables.columns.layout",
    "dominance.tables.columns.profiles": "dominance.tables.cells.profiles",
    "dominance.tables.columns.released_roles": "dominance._released_reader",
    "dominance.tables.escaping": "dominance.tables.shared.own_format",
    "dominance.tables.files": "dominance.base.files",
    "dominance.tables.finding": None,
    "dominance.tables.finding.body": "dominance.tables.rows.body",
    "dominance.tables.finding.candidates": "dominance.tables.columns.candidates",
    "dominance.tables.finding.decisions": "dominance.tables.columns.roles",
    "dominance.tables.finding.duration_columns": "dominance.tables.columns.duration_columns",
    "dominance.tables.finding.guesses": "dominance.tables.columns.guesses",
    "dominance.tables.finding.layout": "dominance.tables.columns.layout",
    "dominance.tables.finding.other_columns": "dominance.tables.columns.other_columns",
    "dominance.tables.finding.positions": "dominance.tables.columns.layout",
    "dominance.tables.finding.refusals": "dominance.tables.columns.layout",
    "dominance.tables.finding.roles": "dominance._released_reader",
    "dominance.tables.finding.sifting": "dominance._released_reader",
    "dominance.tables.formats.frames": "dominance.tables.formats.records",
    "dominance.tables.formats.graphml": "dominance.tables.formats.graphs",
    "dominance.tables.formats.markup": "dominance.tables.formats.markdown",
    "dominance.tables.formats.project_calendars": "dominance.tables.formats.project_xml",
    "dominance.tables.formats.xlsx.addresses": "dominance.tables.formats.xlsx.sheet",
    "dominance.tables.formats.xlsx.hiding": "dominance.tables.formats.xlsx.sheet",
    "dominance.tables.formats.xlsx.merging": "dominance.tables.formats.xlsx.merged_cells",
    "dominance.tables.formats.xlsx.numbers": "dominance.tables.formats.xlsx.number_formats",
    "dominance.tables.formats.xlsx.ranges": "dominance.tables.formats.xlsx.sheet",
    "dominance.tables.formats.xlsx.skimming": "dominance.tables.formats.xlsx.book",
    "dominance.tables.grid": "dominance.tables.shared.grid",
    "dominance.tables.hints": "dominance.tables.reading",
    "dominance.tables.limits": "dominance.tables.shared.limits",
    "dominance.tables.links": None,
    "dominance.tables.links.columns": "dominance.tables.dependencies.detection",
    "dominance.tables.links.directory": "dominance.tables.dependencies.directory",
    "dominance.tables.links.faults": "dominance.tables.dependencies.faults",
    "dominance.tables.links.headers": "dominance.tables.cells.dependency_words",
    "dominance.tables.links.references": "dominance.tables.dependencies.references",
    "dominance.tables.links.rows": "dominance.tables.dependencies.repeated_rows",
    "dominance.tables.links.sheet": "dominance.tables.dependencies.separate_table",
    "dominance.tables.links.skipped": "dominance.tables.dependencies.skipped",
    "dominance.tables.links.suspects": "dominance.tables.doubts",
    "dominance.tables.links.table": "dominance.tables.dependencies.resolving",
    "dominance.tables.refusal": "dominance.tables.shared.refusal",
    "dominance.tables.rows.signals": "dominance.tables.rows.clues",
    "dominance.tables.values.account": "dominance.tables.values.origin",
    "dominance.tables.values.actual": "dominance.tables.values.durations",
    "dominance.tables.values.actual_durations": "dominance.tables.values.durations",
    "dominance.tables.values.doubts": "dominance.tables.doubts",
    "dominance.tables.values.grades": "dominance.tables.cells.grades",
    "dominance.tables.vocabulary": "dominance.tables.shared.vocabulary",
    "dominance.team.bound": "dominance.team.search.bound",
    "dominance.team.calendar": "dominance.team.problem.calendar",
    "dominance.team.earlier": "dominance.team.weekly.earlier",
    "dominance.team.files": "dominance.team.output.files",
    "dominance.team.judging": "dominance.team.search.judging",
    "dominance.team.moves": "dominance.team.search.moves",
    "dominance.team.outcome": "dominance.team.output.outcome",
    "dominance.team.people": "dominance.team.problem.people",
    "dominance.team.queues": "dominance.team.timing.queues",
    "dominance.team.remarks": "dominance.team.forecast.remarks",
    "dominance.team.result": "dominance.team.output.result",
    "dominance.team.scenarios": "dominance.team.timing.scenarios",
    "dominance.team.seeds": "dominance.team.search.seeds",
    "dominance.team.shaking": "dominance.team.search.shaking",
    "dominance.team.simulation": "dominance.team.timing.simulation",
    "dominance.team.staying": "dominance.team.weekly.staying",
    "dominance.team.wording": "dominance.team.output.wording",
    "dominance.team.work": "dominance.team.problem.work",
    "dominance.text": "dominance.base.text",
    "dominance.times": "dominance.base.time_scale",
    "dominance.twins": "dominance.model.twins",
    "dominance.uncertainty.measured": "dominance.uncertainty.measures",
    "viz.boxes": "viz.compact_boxes",
    "viz.captions": "viz.sketch",
    "viz.lists": "viz.dot",
    "viz.shapes": "viz.sketch",
}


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
