"""What a drawing of the digraph says about itself, with constraints and without."""

from collections.abc import Sequence
from dataclasses import dataclass

from dominance.model.instance import Instance

#: The key to each kind of node that only some compact drawings have.
KEYS = {
    "junction": "A dot is a junction: all that leads into it belongs before all that leaves it.",
    "class": "A double border holds a class: fixed jobs that cost the same in any order.",
    "connector": "A lettered circle continues at the same letter, in a later column.",
}


@dataclass(frozen=True)
class Captions:
    """The key to the arrows of each view, the key to the boxes, and the words in group boxes."""

    reduced: Sequence[str]
    full: Sequence[str]
    compact: Sequence[str]
    around: Sequence[str]
    summary: Sequence[str]
    no_arcs: str
    boxes: str
    rivals: str
    ratio: str


_ARROW = "An arrow means: belongs before, whatever the durations."
_FREE = Captions(
    reduced=[_ARROW],
    full=[_ARROW],
    compact=[
        "A path of arrows means: belongs before, whatever the durations.",
        "Jobs in one box, or with no path between them, could go either way.",
    ],
    around=["What belongs before and after one job, whatever the durations."],
    summary=[],
    no_arcs="No job belongs before another: any order could be the best.",
    boxes="Shaded jobs have a settled position; white ones are contested.",
    rivals="could go either way",
    ratio="duration / weight",
)

_REQUIRED = "Solid arrow: required by a dependency, or by a chain of them."
_PROVEN = "Dashed arrow: proven to belong before, whatever the durations."
# Under constraints a missing arc proves nothing, so none of this calls a pair open.
_CONSTRAINED = Captions(
    reduced=[
        "Solid arrow: required by a dependency.",
        _PROVEN,
        "Arrows that others imply are left out, even dependencies.",
    ],
    full=[_REQUIRED, _PROVEN],
    compact=[
        "Solid arrow: required by a dependency. Those that others imply are left out.",
        _PROVEN,
        "Jobs in one box, or with no path between them, have no proven order.",
    ],
    around=[_REQUIRED, _PROVEN, "A group's arrow is solid only if all its jobs are required."],
    summary=[
        "Solid arrow: the dependencies alone require this.",
        "Dashed arrow: for some of the jobs it is proven from the estimates.",
    ],
    no_arcs="No job is required or proven to come before another.",
    boxes="Only shaded jobs are proven to have a settled position.",
    rivals="with no proven order",
    ratio="effective duration / weight",
)


def captions_for(jobs: Instance) -> Captions:
    """Return the wording that is true of these jobs."""
    return _CONSTRAINED if jobs.links else _FREE
