"""A box's list of jobs as a Graphviz table, and each of its jobs as one element of the SVG."""

import re
from html import escape
from itertools import zip_longest

from viz import palette
from viz.compact_boxes import CompactNode
from viz.labels import Label

# Graphviz writes the cell with the id nk_i as <g id="a_nk_i"><a …>shapes</a></g>.
# These match one cell of a given job, and the run of all the cells of any job.
_CELL = rb'<g id="a_%b_\d+"><a [^>]*>(.*?)</a>\s*</g>\s*'
_JOB = re.compile(rb'<g id="a_(n\d+)_0">.*?</g>\s*(?:<g id="a_\1_\d+">.*?</g>\s*)*', re.DOTALL)


def table_of(box: CompactNode, fill: str, accent: str = palette.BLUE) -> str:
    """Return the HTML-like label of a box: a line for each job, with its fields aligned."""
    lines = []
    for labels in zip_longest(*box.columns):
        entries = [_cells(label, fill, accent) for label in labels if label is not None]
        lines.append("<tr>" + '<td width="14"></td>'.join(entries) + "</tr>")
    return f'<<table border="0" cellspacing="0" cellpadding="1">{"".join(lines)}</table>>'


def _cells(label: Label, fill: str, accent: str) -> str:
    fields = [("left", '<br align="left"/>'.join([*map(_text, label.name), ""]))]
    if label.position is not None:
        number = f'<font color="{accent}"><b>{label.position}</b></font>'
        fields = [("right", number), ("left", " "), *fields]
    colour = palette.GREY if fill == palette.PAPER else palette.INK  # Grey is faint on a shade.
    for figures in label.figures:
        small = f'<font color="{colour}" point-size="10">{_text(figures)}</font>'
        fields += [("left", " "), ("right", small)]
    # Graphviz gives a cell an element of its own only if it has a tooltip.
    return "".join(
        f'<td id="n{label.row}_{k}" tooltip="job" bgcolor="{fill}" align="{side}">{text}</td>'
        for k, (side, text) in enumerate(fields)
    )


def _text(line: str) -> str:
    """Escape markup, and the backslash with which Graphviz would put in a node's name."""
    return escape(line or " ").replace("\\", "\\\\").replace("]", "&#93;")


def with_job_elements(svg: bytes) -> bytes:
    """Join the cells of row k into ``<g id="nk">``, titled as a node of any other view is."""

    def joined(cells: re.Match[bytes]) -> bytes:
        key = cells[1]
        shapes = b"".join(re.findall(_CELL % key, cells[0], re.DOTALL))
        return b'<g id="%b" class="job"><title>%b</title>%b</g>\n' % (key, key, shapes)

    return _JOB.sub(joined, svg)
