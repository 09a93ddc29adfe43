"""Deciding which rows are jobs, and what the jobs are called."""

from collections import Counter

from dominance.base.text import listing
from dominance.model.schema import DURATIONS
from dominance.tables.cells.amounts import is_blank
from dominance.tables.columns.candidates import is_header_again
from dominance.tables.options import ReadOptions
from dominance.tables.rows import groups
from dominance.tables.rows.body import Body, Fate
from dominance.tables.rows.clues import group_labels, unnumbered
from dominance.tables.rows.finished import leave_out_finished
from dominance.tables.rows.outline import Outline, outline_of
from dominance.tables.rows.selection import conditions_of, leave_out_unchosen
from dominance.tables.rows.totals import leave_out_labelled_totals
from dominance.tables.shared.grid import tidy_all


def sift(body: Body, options: ReadOptions, key: int | None) -> Outline:
    """Leave out the rows that are no jobs by their text. The first rule that fits a row decides.

    Groups go before finished and unchosen rows, or a group would turn into a job once its tasks
    were gone. Unestimated rows go last, so that no warning names work that is not wanted anyway.
    """
    leave_out_blanks_and_headers(body)
    leave_out_labelled_totals(body)
    outline = outline_of(body)
    if outline.column is not None:
        body.uses[outline.column] = "the outline"
    groups.leave_out_groups(body, outline, options.all_rows)
    conditions = conditions_of(body, options.where)
    leave_out_finished(body, options, conditions)
    leave_out_unchosen(body, conditions, options.all_rows)
    groups.leave_out_unestimated(body, key)
    if not options.all_rows:
        groups.warn_of_double_counting(body, outline)
    return outline


def leave_out_blanks_and_headers(body: Body) -> None:
    grid, layout = body.grid, body.layout
    above = range(layout.top, layout.start)
    headers = [list(filter(None, tidy_all(grid.rows[row]))) for row in above]
    durations = next(cells for role, cells in body.cells.items() if role in DURATIONS)
    words = set(layout.headers)
    blanks, repeats, dividers = {}, {}, []
    for row in map(body.rows.__getitem__, unnumbered(durations)):
        if row in body.literal:
            continue
        in_place = tidy_all(grid.rows[row])
        cells = list(filter(None, in_place))
        if all(map(is_blank, cells)):
            blanks[row] = "it is blank"
            if cells:  # Dashes could be a job's name too, so they do not go without a word.
                dividers.append(grid.place(row))
        elif cells in headers or (
            not words.isdisjoint(cells) and is_header_again(in_place, layout.headers)
        ):
            repeats[row] = "it repeats the header"
    if dividers:
        body.notes.append(f"Skipped as blank, with nothing but dashes: {listing(dividers)}.")
    if repeats:
        places = listing([*map(grid.place, repeats)])
        body.notes.append(f"Skipped as repeats of the header: {places}.")
    body.leave_out(Fate.BLANK, blanks)
    body.leave_out(Fate.HEADER, repeats)


def distinct_names(body: Body, outline: Outline | None = None) -> list[str] | None:
    """Name a job that has no name after its row. A repeat takes its parent's name, or a number."""
    if (names := body.cells.get("name")) is None:
        return None
    names = list(map(str, names))
    if unnamed := [at for at, name in enumerate(names) if not name]:
        for at in unnamed:
            names[at] = body.grid.place(body.rows[at]).capitalize()
        listed = listing([names[at] for at in unnamed])
        text = f"Jobs with no name were named after their place in the table: {listed}."
        if 2 * len(unnamed) > len(names):
            body.warnings.append(f"{text} If the names are in another column, say so with --name.")
        else:
            body.notes.append(text)
    if len(set(names)) == len(names):
        return names

    _prefix_with_parents(body, names, outline or Outline())
    taken, counts, renamed = set(names), dict[str, int](), []
    for at, name in enumerate(names.copy()):
        counts[name] = counts.get(name, 0) + 1
        if counts[name] > 1:
            while (new := f"{name} ({counts[name]})") in taken:
                counts[name] += 1
            taken.add(new)
            names[at] = new
            renamed.append(new)
    if renamed:
        body.notes.append(f"Repeated names got a number: {listing(renamed)}.")
    return names


def _prefix_with_parents(body: Body, names: list[str], outline: Outline) -> None:
    """Go outwards, level by level, while that tells jobs of one name apart."""
    own = names.copy()
    name_of = {row: verdict.name for row, verdict in body.verdicts.items()}
    name_of |= dict(zip(body.rows, own, strict=True))
    parents = {row: name_of[group] for row, group in outline.parent.items()}
    grandparents = {row: parents.get(group, "") for row, group in outline.parent.items()}
    for labels in [parents, grandparents, *group_labels(body)]:
        groups = [labels.get(row, "") for row in body.rows]
        ways = Counter(name for name, _ in set(zip(names, groups, strict=True)))
        for at, group in enumerate(groups):
            if ways[names[at]] > 1 and group not in ("", own[at]):
                names[at] = f"{group}: {names[at]}"
    if changed := [new for old, new in zip(own, names, strict=True) if new != old]:
        body.notes.append(f"Repeated names got their group's name in front: {listing(changed)}.")
