"""Sphinx's settings for the manual as a site. `make docs` builds it."""

import dataclasses
import re

from numpydoc.xref import DEFAULT_LINKS
from pygments.lexer import RegexLexer, bygroups
from pygments.lexers.special import TextLexer
from pygments.token import Generic, Text

import dominance
import viz

project = "dominance"
release = dominance.__version__
extensions = ["myst_parser", "sphinx.ext.autosummary", "numpydoc"]
exclude_patterns = ["_site"]

html_theme = "furo"
html_title = f"dominance {release}"
html_static_path = ["_site/static"]
html_css_files = ["site.css"]
html_show_copyright = False
html_copy_source = False

# A link such as team/model.md#drift then leads to the same heading as in the repository.
myst_heading_anchors = 4
# Smart quotes would turn the two hyphens of a flag into a dash.
smartquotes = False

templates_path = ["_site/templates"]
# In a docstring, `Instance` links to that class. Any other name in backquotes is shown as code.
default_role = "py:obj"
# The docstrings give the types in words. The annotations would add the names of internal aliases.
autodoc_typehints = "none"
toc_object_entries_show_parents = "hide"
# A class's page has its methods in full, so it needs no list of them as well.
numpydoc_show_class_members = False
numpydoc_attributes_as_param_list = True
numpydoc_xref_param_type = True
numpydoc_xref_ignore = "all"
# Only our own classes are links. Python's types would need its manual, and so a network.
numpydoc_xref_aliases = {word: word for word in DEFAULT_LINKS}
numpydoc_xref_aliases |= {
    name: f"{package.__name__}.{name}"
    for package in (dominance, viz)
    for name in package.__all__
    if isinstance(getattr(package, name), type)
}
# The docstrings write the size of a set between bars, which would name a substitution.
rst_prolog = r".. |S(T)| replace:: \|S(T)\|"

#: These members only serve other parts of the package, so the API pages leave them out.
INTERNAL_MEMBERS = {
    "Advice": ["approach_passages", "case", "order_passage", "score_passage"],
    "Evaluation": ["costs", "in_papers_terms", "stability"],
    "Instance": [
        "columns",
        "in_row_order",
        "links",
        "names_at",
        "origin",
        "rows_in_order",
        "rows_of",
    ],
    "Measures": ["in_brief", "theorems"],
    "Passage": ["reworded"],
    "Report": ["answer", "details", "grounds", "headline", "order_table"],
    "Settling": ["in_brief"],
}
autosummary_context = {"internal_members": INTERNAL_MEMBERS}
# Where file names ignore case, Schedule's page would otherwise replace that of schedule.
autosummary_filename_map = {
    f"dominance.{name}": f"dominance.{name}-class"
    for name in dominance.__all__
    if name.istitle() and name.lower() in dominance.__all__
}


class SessionLexer(RegexLexer):
    """Commands and their output. Pygments' own lexer takes the "#" of a table for a prompt."""

    tokens = {  # noqa: RUF012 (Pygments asks for a class attribute.)
        "root": [
            (r"(\$ )(.*\n)", bygroups(Generic.Prompt, Generic.Strong)),
            (r".*\n", Text),
        ]
    }


def list_the_subpages(app, page, source):
    """Put the pages of team/ under team.md in the menu, in the order of its links, and so on.

    A directive in the page itself would show when the Markdown is read in the repository.
    """
    linked = re.findall(rf"\]\(({re.escape(page)}/[-\w]+)\.md", source[0])
    if linked:
        subpages = "\n".join(dict.fromkeys(linked))
        source[0] += f"\n```{{toctree}}\n:hidden:\n\n{subpages}\n```\n"


def link_to_the_manual(app, kind, name, value, options, lines):
    """Turn a path such as docs/team.md in a docstring into a link to that page."""
    lines[:] = [re.sub(r"\bdocs/([-\w/]+)\.md", r":doc:`/\1`", line) for line in lines]


def list_a_catalogue(app, kind, name, value, options, lines):
    """Show what printing a catalogue such as METHODS shows, in place of its class's docstring."""
    if kind == "data":
        lines[:] = [
            ".. code-block:: text",
            "",
            *(f"   {line}" for line in repr(value).splitlines()),
        ]


def hide_the_constructor_of_a_result(app, kind, name, value, options, signature, returns):
    """Users read results, but never construct one."""
    return ("", None) if kind == "class" and dataclasses.is_dataclass(value) else None


def setup(app):
    app.add_lexer("console", SessionLexer)
    app.add_lexer("csv", TextLexer)
    app.connect("source-read", list_the_subpages)
    # Sphinx's default priority is 500, so these run after numpydoc.
    app.connect("autodoc-process-docstring", link_to_the_manual, priority=600)
    app.connect("autodoc-process-docstring", list_a_catalogue, priority=600)
    # The first handler that gives a signature wins, so this one runs before numpydoc.
    app.connect("autodoc-process-signature", hide_the_constructor_of_a_result, priority=400)
