"""`draw`: any view, in any format."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from dominance.base.catalogue import Names
from dominance.base.errors import InputError, check_choice
from dominance.base.files import PathLike, check_output, write_whole
from dominance.model.checks import checked_number
from dominance.model.instance import Instance, check_instance
from viz.dot import dot_of
from viz.fonts import missing_letters
from viz.plots.catalog import PICTURES, PLOTS, plot_bytes
from viz.rendering import LAYOUT_SECONDS, NoRendererError, rendered
from viz.sketch import EXPORTED, GRAPH_VIEWS, READABLE, Sketcher
from viz.tikz import LAYOUT_FORMAT, tikz_of

#: The `GRAPH_VIEWS` and then the `PLOTS`. A test keeps the three lists in step.
VIEWS = Names.of(
    {
        "reduced": "G⁰, the digraph without the arcs that others imply",
        "full": "the whole dominance digraph",
        "compact": "the same paths, with the jobs in boxes",
        "intervals": "each job's range of duration per weight, by layer",
        "stability": "the durations at which an order can be the best",
        "timeline": "when each job runs",
        "scorecard": "each method's regret, on average and at worst",
        "cuts": "μ as the ranges shrink",
    }
)

_SECONDS_IN_A_DAY = 86_400


@dataclass(frozen=True)
class Drawing:
    """A picture, as `draw` returns it. A notebook shows it.

    Attributes
    ----------
    content : bytes
        What its file holds.
    format : {"dot", "graphml", "tex", "svg", "png", "pdf"}
    notes : list of str
        What the reader should know, such as that the picture is a summary.

    Examples
    --------
    >>> drawing = draw(Instance([1, 3], [2, 4]))
    >>> drawing.format, drawing.notes
    ('svg', [])
    """

    content: bytes = field(repr=False)
    format: str
    notes: list[str]

    def _repr_svg_(self) -> str | None:
        return self.content.decode() if self.format == "svg" else None

    def _repr_png_(self) -> bytes | None:
        return self.content if self.format == "png" else None


def formats_of(view: str | None) -> tuple[str, ...]:
    """Return the file formats that a view can have."""
    if view is not None:
        check_choice("view", view, VIEWS)
    return PICTURES if view in PLOTS else ("dot", *PICTURES, "graphml", "tex")


def draw(
    jobs: Instance,
    path: PathLike | None = None,
    view: str | None = None,
    *,
    order: Iterable[str] | None = None,
    component: int | str | None = None,
    around: str | None = None,
    every_job: bool = False,
    time_limit: float = LAYOUT_SECONDS,
    law: str | None = None,
    plain: bool = False,
    direction: str | None = None,
    monochrome: bool = False,
) -> Drawing:
    """Draw the digraph or a plot, and write it to a file.

    Parameters
    ----------
    jobs : Instance
    path : path, optional
        Its extension gives the format: svg, png or pdf; for a graph also dot, graphml or tex
        (TikZ). Without it, the SVG is only returned.
    view : str, optional
        One of `VIEWS`: ``reduced`` is G⁰, ``full`` the whole digraph, ``compact`` the graph of
        boxes and junctions, and the rest are plots. Without it, DOT and GraphML are G⁰, and so
        is a picture of up to 60 arcs that G⁰ can show whole. Any other picture is compact.
    order : sequence of str, optional
        The order to number on a graph. ``stability`` and ``timeline`` show it, or else the
        advised one.
    component : int or str, optional
        Draw only this component of the graph: its number from 1, or the name of one of its jobs.
    around : str, optional
        Draw only this job and its nearest neighbours.
    every_job : bool
        A compact picture of more than 300 jobs is a summary, unless this is set. So is another
        of more than 120 jobs, 500 arrows or 30 jobs in a layer.
    time_limit : float
        The seconds that Graphviz may take. After that, the picture is a summary.
    law : str, optional
        The law of the durations, for ``timeline`` and ``scorecard``.
    plain : bool
        For a paper: a graph has no caption, ranges or weights, and a plot no title or commentary.
    direction : {"down", "right"}, optional
        The way in which a graph runs. The papers draw G⁰ to the right.
    monochrome : bool
        No colour.

    Returns
    -------
    Drawing

    Raises
    ------
    NoRendererError
        Without Graphviz. The DOT text is then written beside `path`.

    Notes
    -----
    The compact graph is derived in docs/algorithms/compact-graph.md.

    Examples
    --------
    >>> jobs = Instance([1, 3], [2, 4], names=["Cut", "Weld"])
    >>> b"Weld" in draw(jobs, view="timeline").content
    True
    """
    check_instance(jobs)
    formats = formats_of(view)
    form = "svg" if path is None else check_output(path, formats)
    seconds = checked_number("The time limit", time_limit, 0, _SECONDS_IN_A_DAY)
    if view is None and form in ("dot", "graphml"):
        view = "reduced"
    if view is None or view in GRAPH_VIEWS:
        if law is not None:
            raise InputError("A graph takes no law. Only the views timeline and scorecard do.")
        order = None if order is None else jobs.names_at(jobs.rows_in_order(order))
        sketcher = Sketcher(jobs, view, order, component, around, plain, direction, monochrome)
        content, notes = _graph(sketcher, form, path, every_job, seconds)
    elif component is not None or around is not None or every_job or direction is not None:
        raise InputError("--component, --around, --direction and --every-job are only for graphs.")
    else:
        content = plot_bytes(view, jobs, form, monochrome, order=order, law=law, plain=plain)
        notes = []

    if form in ("png", "pdf"):
        notes += missing_letters(jobs.names)
    if path is not None:
        write_whole(path, content)
    return Drawing(content, form, notes)


def _graph(
    sketcher: Sketcher, form: str, path: PathLike | None, every_job: bool, seconds: float
) -> tuple[bytes, list[str]]:
    if form == "graphml":
        from viz.graphml import graphml_of  # It imports NetworkX.

        sketch = sketcher.within(EXPORTED, folded=False)
        return graphml_of(sketcher.jobs, sketch, sketcher.order), sketch.notes
    if form == "dot":
        sketch = sketcher.within(EXPORTED)
        return dot_of(sketch).encode(), sketch.notes
    limits = EXPORTED if every_job else READABLE
    asked = LAYOUT_FORMAT if form == "tex" else form
    try:
        content, sketch = rendered(sketcher, limits, asked, seconds)
    except NoRendererError as error:
        if path is None:
            raise
        spare = _unused_dot_path(Path(path))
        write_whole(spare, dot_of(sketcher.within(limits)).encode())
        raise NoRendererError(f"Wrote {spare} instead of {path}. {error}") from None
    if form != "tex":
        return content, sketch.notes
    picture = tikz_of(sketch, content)
    note = "Some names need XeLaTeX or LuaLaTeX. pdfLaTeX prints code points for their letters."
    return picture.encode(), sketch.notes + [note] * (r"\glyph{" in picture)


def _unused_dot_path(picture: Path) -> Path:
    """Return the first free one of a.dot, a.2.dot and so on. The user asked to replace none."""
    path, number = picture.with_suffix(".dot"), 1
    while path.exists():
        number += 1
        path = picture.with_suffix(f".{number}.dot")
    return path
