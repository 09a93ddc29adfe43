"""What the papers call our methods and tie-breakers."""

from collections.abc import Collection

from dominance.base.errors import InputError
from dominance.base.text import short
from dominance.methods.tie_breakers import TIE_BREAKERS, TieBreaker, check_tie_breaker

#: A paper's name → our method, and the tie-breaker if the name fixes one.
PAPER_NAMES: dict[str, tuple[str, str | None]] = {
    "SUM": ("layered", "sum"),
    "PROD": ("layered", "prod"),
    "S(T)&SUM": ("layered", "sum"),
    "S(T)&PROD": ("layered", "prod"),
    "mid-point": ("priority", "midpoint"),
    "lower-point": ("priority", "lower"),
    "upper-point": ("priority", "upper"),
    "WSPT": ("priority", None),
    "WSEPT": ("stochastic", None),
    "MAX-STABOX": ("stability-box", None),
    "SL": ("stability-box", "lower"),
    "SU": ("stability-box", "upper"),
    "SM": ("stability-box", "midpoint"),
    "effective": ("optimality-region", None),
}


def our_names(
    method: object, tie_breaker: TieBreaker, methods: Collection[str]
) -> tuple[str, TieBreaker]:
    """Return the keys of a method and a tie-breaker, which may be spelled as in the papers."""
    known: dict[str, tuple[str, str | None]] = {name: (name, None) for name in methods}
    known = {_bare(name): meaning for name, meaning in (known | PAPER_NAMES).items()}
    if not isinstance(method, str) or _bare(method) not in known:
        raise InputError(
            f"Unknown method {short(repr(method))}. Choose from: {', '.join(methods)}. "
            f"The papers' names do too: {', '.join(PAPER_NAMES)}."
        )
    if isinstance(tie_breaker, str):
        rules = {name: rule for name, (_, rule) in known.items() if rule}
        rules |= {_bare(name): name for name in TIE_BREAKERS}
        tie_breaker = rules.get(_bare(tie_breaker), tie_breaker)
    check_tie_breaker(tie_breaker)

    ours, fixed = known[_bare(method)]
    if fixed and tie_breaker not in (fixed, "midpoint"):  # The second is the default.
        raise InputError(
            f"{method} is {ours} with the tie-breaker {fixed}. For another, choose {ours}."
        )
    return ours, fixed or tie_breaker


def _bare(name: str) -> str:
    """Drop case, signs and the "Algorithm" of "Algorithm SM"."""
    return "".join(filter(str.isalnum, name.casefold())).removeprefix("algorithm")
