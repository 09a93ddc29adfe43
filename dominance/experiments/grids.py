"""Which series an experiment runs: the paper's, or a grid of one's own."""

from collections.abc import Iterable
from itertools import product

from dominance.base.errors import InputError, check_choice
from dominance.base.exact import as_sequence
from dominance.experiments.designs import Design, Series
from dominance.experiments.generators import FAMILIES, MAX_JOBS
from dominance.model.checks import checked_number, checked_whole

__all__ = ["chosen_series"]


def chosen_series(
    design: Design,
    full: bool,
    family: str | None,
    jobs: Iterable[int] | None,
    deltas: Iterable[float] | None,
) -> list[Series]:
    """What is not given stays the design's. A point of the paper's grid keeps its figures."""
    listed = design.series()
    if family is not None:
        check_choice("family", family, FAMILIES)
        table = FAMILIES[family].fitted_to or family
        listed = [series for series in listed if series.family == table] or listed
    usual = [series for series in listed if full or design.quick(series)]
    if family is None and jobs is None and deltas is None:
        return usual
    points = [(family or series.family, series.jobs, series.delta) for series in usual]
    if jobs is not None:
        sizes = [
            checked_whole("A number of jobs", size, 1, MAX_JOBS)
            for size in as_sequence(jobs, "jobs")
        ]
        points = [(kind, size, delta) for size, (kind, _, delta) in product(sizes, points)]
    if deltas is not None:
        widths = [checked_number("Delta", delta, 0, 100) for delta in as_sequence(deltas, "deltas")]
        points = [(kind, size, delta) for (kind, size, _), delta in product(points, widths)]
    if not points:
        raise InputError("The grid is empty. Give at least one number of jobs, and one delta.")
    papers = {(series.family, series.jobs, series.delta): series.paper for series in listed}
    return [
        Series(kind, size, delta, papers.get((FAMILIES[kind].fitted_to or kind, size, delta), {}))
        for kind, size, delta in dict.fromkeys(points)
    ]
