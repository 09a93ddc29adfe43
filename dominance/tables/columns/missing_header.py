"""What to say when no row is a header that will do: what is lacking, and the likeliest cure."""

from dominance.base.text import listing, short
from dominance.tables.cells.headers import header_of, is_special
from dominance.tables.columns.candidates import Candidate
from dominance.tables.columns.guesses import burndown, closest_header, guess_durations
from dominance.tables.columns.roles import DURATIONS, columns_named, is_refused, weight_terms
from dominance.tables.options import ReadOptions
from dominance.tables.shared.refusal import Refusal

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
    if weight := lacking.get("weight"):
        if weight_terms(table.headers, weight, "+*"):
            del lacking["weight"]
        elif weight_terms(table.headers, weight, ",;"):
            terms = [term.strip() for term in weight.replace(";", ",").split(",")]
            return Refusal(
                "--weight takes one column, or several joined by + for their sum or by * for "
                "their product.",
                {"weight": "+".join(terms)},
            )
    if lacking:
        texts = listing([f"'{short(wanted)}'" for wanted in lacking.values()], last="or")
        # "none" takes the option back, so that the column is looked for as usual.
        remedy = {role: _meant(table, role, wanted) or "none" for role, wanted in lacking.items()}
        if remedy.get("actual") == "none":  # That column is never looked for.
            del remedy["actual"]
        if "+" in lacking.get("weight", "") or "*" in lacking.get("weight", ""):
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
    cause = (
        f"there is no number under {listing(unfilled, last='or')}"
        if unfilled
        else "no column looks like durations"
    )
    return Refusal(
        f"it has no estimates: {cause}. {seen} Say how long each job may take, under headers "
        "such as Min and Max. If a column does say so, name it with --duration."
    )


def _meant(table: Candidate, role: str, wanted: str) -> str | None:
    """Return the header, or the formula of headers, that the user may have meant."""
    for operator in "+*" if role == "weight" else "":
        if operator in wanted:
            terms = [closest_header(table.headers, term) for term in wanted.split(operator)]
            return operator.join(filter(None, terms))
    guessed = (guess[role] for guess in guess_durations(table)[:1] if role in guess)
    return closest_header(table.headers, wanted) or next(guessed, None)
