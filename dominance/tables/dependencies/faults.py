"""Links that cannot be kept, and the warnings that name them."""

from collections.abc import Callable, Sequence

from dominance.base.errors import InputError
from dominance.base.text import listing
from dominance.model.dependencies import cycle_text, find_cycle
from dominance.model.links import Link, Links
from dominance.model.tracked import FF, SS
from dominance.tables.dependencies.ties import Tie, links_of

#: A warning names so many links, and counts the rest.
_MOST_NAMED = 20


def left_out(why: str, links: Sequence[str], remedy: str) -> list[str]:
    """Return a warning about some links, or none if there are no such links."""
    if not links:
        return []
    named = listing(list(dict.fromkeys(links)), _MOST_NAMED, width=120)
    return [f"Left out links that {why}: {named}. {remedy}"]


def without_spanning_links(
    size: int, ties: list[Tie], name: Callable[[int], str]
) -> tuple[Links, list[str]]:
    """Break cycles at their finish-to-finish links, or else at their start-to-start links.

    A job that spans others makes such a cycle, which is no mistake. Return warnings too.
    """
    links, warnings = links_of(ties), []
    for weak, words in (([FF], "finish-to-finish"), ([FF, SS], "start-to-start")):
        if any(tie.kind in weak for tie in ties) and find_cycle(size, links):
            strong = links_of(tie for tie in ties if tie.kind not in weak)
            cyclic = _on_cycles(links).without(strong)
            links = links.without(cyclic)
            spelled = [f"{name(a)} → {name(b)}" for a, b in cyclic]
            remedy = "A job that spans others takes its own duration, however long they take."
            warnings += left_out(f"are {words} and close a cycle", spelled, remedy)
    return links, warnings


def without_cycles(
    size: int, links: Sequence[Link], name: Callable[[int], str], strict_in: str | None
) -> tuple[Links, list[str]]:
    """Return the links that lie on no cycle, and warnings about the others.

    Nothing tells which link of a cycle is the wrong one, so all go. If `strict_in` names the
    source, a cycle is an error instead.
    """
    links = Links.of(links)
    loops = links.firsts[links.firsts == links.thens].tolist()
    links = links.where(links.firsts != links.thens)
    cycle = find_cycle(size, links)
    if strict_in and (rows := loops[:1] or cycle):
        path = cycle_text(list(map(name, rows)))
        raise InputError(f"{strict_in}: the links form a cycle: {path}. Remove one of them.")

    spelled = [f"{name(row)} → {name(row)}" for row in loops]
    warnings = left_out("put a job before itself, a cycle of one", spelled, "Correct the table.")
    if not cycle:
        return links, warnings

    cyclic = _on_cycles(links)
    spelled = [f"{name(a)} → {name(b)}" for a, b in cyclic]
    warnings += left_out("form a cycle", spelled, "Remove the wrong one, and the rest will count.")
    return links.without(cyclic), warnings


def _on_cycles(links: Links) -> Links:
    """A link lies on a cycle exactly if both its ends are in one strong component."""
    import networkx as nx

    graph: nx.DiGraph[int] = nx.DiGraph()  # Given the edges here, NetworkX 3.2 warns without SciPy.
    graph.add_edges_from(links)
    components = nx.strongly_connected_components(graph)
    component = {row: number for number, rows in enumerate(components) for row in rows}
    return Links.of((a, b) for a, b in links if component[a] == component[b])
