"""What to say when no row is a header that will do: what is lacking, and the likeliest cure."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from dominance.base.text import listing, short
from dominance.tables.cells.headers import header_of, is_special
from dominance.tables.columns.candidates import Candidate
from dominance.tables.columns.guesses import burndown, guess_durations
from dominance.tables.columns.roles import DURATIONS, columns_named, is_refused, weight_terms
from dominance.tables.options import ReadOptions
from dominance.tables.shared.refusal import Refusal
from dominance.tables.shared.vocabulary import phrase

#: So many headers are listed. The likeliest column is named apart from them.
_MOST_HEADERS = 30


def no_table(table: Candidate | None, options: ReadOptions) -> Refusal:
    """Explain why the row most like a header, if there is one, was not enough."""
    if table is None:
        return Refusal("it has no header to find a column by. Give their roles with --columns.")
    headers = [f"'{short(header)}'" for header in table.headers if header]
    seen = f"The headers are {listing(headers, _MOST_HEADERS, width=42)}."

    lacking = {
        role: wanted
        for role, wanted in options.named.items()
        if not is_refused(wanted) and not columns_named(table.headers, wanted)
    }
    if (weight := lacking.get("weight")) and weight_terms(table.headers, weight, "+*"):
        del lacking["weight"]
    elif weight and weight_terms(table.headers, weight, ",;"):
        return Refusal(
            "--weight takes one column, or several joined by + for their sum or by * for their "
            "product.",
            {"weight": re.sub(" *[,;] *", "+", weight)},
        )
    if lacking:
        texts = listing([f"'{short(wanted)}'" for wanted in lacking.values()], last="or")
        # "none" takes the option back, so that the column is looked for as usual.
        remedy = {role: _meant(table.headers, wanted) or "none" for role, wanted in lacking.items()}
        if remedy.get("actual") == "none":  # That column is never looked for.
            del remedy["actual"]
        if re.search("[+*]", lacking.get("weight", "")):
            seen += " --weight takes a sum or a product of headers, but not a mixture."
        return Refusal(f"found no column {texts}. {seen}", remedy)
    if not table.below:
        return Refusal(f"it has a header, but no jobs. {seen}")
    return _without_durations(table, seen)


def _without_durations(table: Candidate, seen: str) -> Refusal:
    how = "Name them with --lower and --upper, or --duration."
    if days := burndown(table):
        last = table.headers[days[-1]]
        return Refusal(
            "it looks like a burndown, with the work that is left on each day. The latest is "
            f"'{short(last)}', which --duration can name.",
            guesses=[{"duration": last}],
        )
    if guesses := guess_durations(table):
        return Refusal(f"found no columns for the two bounds. {seen} {how}", guesses=guesses)
    unfilled = [
        f"'{short(header)}'"
        for header in table.usable_headers
        if header_of(header).role in DURATIONS and not is_special(header, "calendar")
    ]
    cause = f": there is no number under {listing(unfilled, last='or')}" if unfilled else ""
    return Refusal(
        f"found no estimates{cause}. {seen} {numeric_columns(table)}If some columns say how long "
        "each job takes, name them with --lower and --upper, or --duration. If not, add them."
    )


def numeric_columns(table: Candidate) -> str:
    """List the columns of numbers with a few of their cells, in a sentence and a space."""
    titles = table.headers or [f"column {at + 1}" for at in range(max(map(len, table.below)))]
    numeric = [at for at, title in enumerate(titles) if title and table.profile(at).numbers]
    found = [f"{short(titles[at])} ({table.profile(at).examples})" for at in numeric]
    return f"There are numbers in {listing(found, 8, width=120)}. " if found else ""


def _meant(headers: Sequence[str], wanted: str) -> str | None:
    """Return the header of which a text may be a misspelling or a part."""
    by_phrase = {phrase(header): header for header in headers if header}
    close = get_close_matches(phrase(wanted), by_phrase, n=1, cutoff=0.75)
    close += [text for text in by_phrase if f" {phrase(wanted)} " in f" {text} "]
    return by_phrase[close[0]] if close and not re.search("[+*]", wanted) else None
