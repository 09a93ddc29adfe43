"""The size up to which a table with constraints is analysed in full."""

from dominance.base.errors import TooLargeError
from dominance.model.instance import Instance

#: The digraph needs n² bits several times over: about 250 MB at this size.
MAX_JOBS = 20_000


def past_limit(jobs: Instance) -> bool:
    """Tell whether a table with constraints is too large for anything but a feasible order."""
    return bool(jobs.links) and len(jobs) > MAX_JOBS


def check_size(size: int, what: str) -> None:
    """Refuse to find something for too many jobs."""
    if size > MAX_JOBS:
        raise TooLargeError(
            f"{what} cannot be found for {size:,} jobs with dependencies; the limit is "
            f"{MAX_JOBS:,}. A report or a schedule still gives an order that can be run."
        )
