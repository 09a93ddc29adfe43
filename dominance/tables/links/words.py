"""The words in which people write links. All are in lower case, and headers have no accents."""

__all__ = [
    "AND",
    "EITHER_WAY",
    "FILLERS",
    "KEYS",
    "LINK_TYPES",
    "NONE",
    "NOT_LINKS",
    "PREDECESSORS",
    "SUCCESSORS",
    "UNORDERED",
]


def _list(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


#: Headers, and labels inside a cell, of the jobs that must come first.
PREDECESSORS = _list(
    "depends on, depend on, depends upon, dependent on, depends, dependency, dependencies, deps, "
    "predecessor, pred, preceded by, preceding, precedence, precedent, blocked by, blocker, "
    "prerequisite, prereq, requires, needs, after, follows, waits for, waiting for, waiting on, "
    "vorganger, abhangig von, abhangigkeit, abhangigkeiten, predecesseur, antecedent, depend de, "
    "predecesora, predecesor, predecessora, precedente, dependencia, depende de, predecessori, "
    "voorganger, poprzedniki, предшественники, 前置任务, 先行タスク, "
    # Jira names a link's type, and the end of it at which the row stands.
    "inward issue link blocks, inward issue link blocker, inward issue link gantt end to start, "
    "outward issue link depends, outward issue link dependency, outward issue link depends on"
)
#: The same for the jobs that must wait.
SUCCESSORS = _list(
    "successor, succ, blocks, blocking, precedes, before, followed by, required by, needed by, "
    "dependents, unlocks, enables, prerequisite for, predecessor of, depended on by, "
    "nachfolger, successeur, sucesora, sucesor, sucessora, successori, opvolger, последователи, "
    "outward issue link blocks, outward issue link blocker, outward issue link gantt end to start, "
    "inward issue link depends, inward issue link dependency, inward issue link depends on"
)
#: Headers of columns in which each link says which way it runs.
EITHER_WAY = _list(
    "linked issues, issue links, predecessors successors, predecessor successor, "
    "predecessors and successors, blocks blocked by, blocked by blocks"
)
#: Labels of links that put nothing in order.
UNORDERED = _list("relates to, related to, duplicates, duplicated by, clones, cloned by")

#: Words of a header that leave its meaning as it is. So does the s of a plural.
FILLERS = _list(
    "immediate, direct, task, activity, activities, job, issue, item, story, ticket, work, "
    "id, key, name, number, no, nr, code, list, unique, wbs, is, custom field"
)
#: Headers of a column of keys, the likeliest first.
KEYS = _list("key, id, #, no, nr, number, num, code, ref, uid, wbs, index, row, clave, codigo")

#: What a cell says when the job waits for nothing.
NONE = frozenset(
    _list(
        "none, no, n/a, n.a, na, nil, null, nan, nothing, false, 0, /, _, ∅, start, end, "
        "no dependencies, no dependency, no predecessor, no predecessors, not applicable, "
        "keine, keiner, aucun, aucune, ninguna, ninguno, nenhuma, nessuno, geen, нет, 无, なし"
    )
)
AND = _list("and, und, et, y, e, en, и")

#: Finish-to-start and its kin, as MS Project writes them in English, German, French, Spanish,
#: Portuguese, Italian, Dutch and Russian.
LINK_TYPES = _list(
    "fs, ss, ff, sf, ea, aa, ee, ae, fd, dd, df, fc, cc, cf, ti, ii, tt, it, fi, if, "
    "be, bb, eb, он, нн, оо, но"
)

#: A header with one of these in it may refer to other rows, but not because they come first.
NOT_LINKS = _list(
    "parent, child, epic, subtask, group, phase, feature, theme, milestone, summary, project, "
    "sprint, partof, belongs, relate, duplicate, clone, seealso, level, point, prio, rank, size, "
    "eltern, ubergeordnet, padre"
)
