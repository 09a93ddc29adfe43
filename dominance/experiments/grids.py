"""Which series an experiment runs: the paper's, a grid of one's own, or one's own instances."""

from collections.abc import Iterable, Mapping
from itertools import product

from dominance.base.errors import InputError, check_choice
from dominance.base.exact import as_sequence
from dominance.base.text import counted, short
from dominance.experiments.designs import Design, Series
from dominance.experiments.generators import FAMILIES, MAX_JOBS
from dominance.model.checks import check_type, checked_label, checked_number, checked_whole
from dominance.model.instance import Instance

Instances = Mapping[str, Iterable[Instance] | Instance]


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


def own_series(design: Design, instances: Instances, runs: int | None) -> list[Series]:
    """Make a series of each label's instances. Each is run once, which `runs` may confirm."""
    if not isinstance(instances, Mapping) or not instances:
        raise InputError('Give the instances a label, as in instances={"mine": [jobs, others]}.')
    chosen = []
    for label, given in instances.items():
        checked_label("A label of instances", label)
        place = f"instances['{short(label)}']"
        check_type(place, given, Instance | Iterable, "a list of instances")
        listed = [given] if isinstance(given, Instance) else list(given)
        if not listed:
            raise InputError(f"{place} is empty. Give at least one instance.")
        if runs not in (None, len(listed)):
            raise InputError(
                f"{place} has {counted(len(listed), 'instance')}, and each is run once. Leave out "
                "runs. To draw an instance's durations several times, list it several times."
            )
        for number, jobs in enumerate(listed):
            check_type(f"{place}[{number}]", jobs, Instance, "an Instance")
            if jobs.links and not design.takes_dependencies:
                raise InputError(
                    f"{place}[{number}] has dependencies, and this paper's methods take none. "
                    "The experiments 2009 and advice do."
                )
        sizes = set(map(len, listed))
        chosen.append(Series(label, sizes.pop() if len(sizes) == 1 else None, None, {}, listed))
    return chosen
