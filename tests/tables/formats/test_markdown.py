"""Markdown tables, the quirks of delimited text, and what pandas writes."""

import io

import pandas as pd
import pytest

import dominance as dm
from dominance.tables.formats.markdown import cell_text
from dominance.tables.formats.sources import grids_of

CLEAN = dm.Instance([1, 3], [2, 4], names=["Dig", "Buy"])
TABLE = "| Task | Min | Max |\n|:--|--:|:-:|\n| Dig | 1 | 2 |\n| Buy | 3 | 4 |\n"


def read(text, **options):
    return dm.read(io.StringIO(text), **options)


@pytest.mark.parametrize(
    "text",
    [
        f"# Plan\n\nWords, and a | bar.\n\n{TABLE}\nMore words, 1, 2.",
        "Task | Min | Max\n---|---|---\n**Dig** | `1` | 2\n[Buy](a_(b).md) | 3 | 4",
        f"```\n{TABLE.replace('Dig', 'Code')}```\n{TABLE}",
        f"<!--\n{TABLE.replace('Dig', 'Old')}-->\n{TABLE}",
        TABLE.replace("\n", "\r\n> "),
        TABLE.replace("| Buy", "\n| Buy"),
        TABLE.replace("| 4", "| ~~9~~ 4"),
    ],
)
def test_tables(text):
    assert read(text) == CLEAN


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        *[(name, name) for name in ("a_b_c", "2*3*4", "__init__.py", "List<int>", "[x] R&D")],
        ("a<br>b", "a\nb"),
        ("&nbsp;&nbsp;**Dig**", "  Dig"),
        ("`a*b` &amp; _c_", "a*b & c"),
    ],
)
def test_markup(cell, text):
    assert cell_text(cell) == text


def test_bars_within_cells():
    assert read(TABLE.replace("Dig", r"a \| b")).names[0] == "a | b"
    with pytest.raises(dm.InputError, match=r"row 6.*more cells than the header"):
        read("Words\n\n" + TABLE.replace("Buy", "Buy | 2"))


def test_struck_rows_are_named():
    jobs = read(TABLE.replace("Buy", "~~Buy~~"))
    assert "Struck through, but read as jobs: row 4 (Buy)" in " ".join(jobs.warnings)


def test_several_tables():
    text = f"## May\n{TABLE.replace('Dig', 'Mow')}\n## June\n{TABLE}"
    assert read(text, sheet="june") == CLEAN
    assert read(text, sheet=2) == CLEAN
    assert read(text).names == ("Mow", "Buy", "Dig", "Buy (2)")
    with pytest.raises(dm.InputError, match=r"'May' and 'June'.*--sheet"):
        read(text.replace("Task", "Job", 1))


@pytest.mark.parametrize("bars", ["|", ""])
@pytest.mark.parametrize(
    "between",
    ["**Phase 2**", "## Path", "\n", "\nSome words.\n", "---", "<!-- x -->", "```\nx\n```"],
)
def test_rows_go_on_after_any_break(between, bars):
    lines = ["Task | Min | Max", "---|---|---", "Dig | 1 | 2", "Buy | 3 | 4"]
    lines = [f"{bars}{line}{bars}" for line in lines]
    assert read("\n".join([*lines[:3], between, lines[3]])) == CLEAN


def test_dashes_under_a_row_of_numbers_start_no_table():
    assert read(TABLE.replace("| Buy", "\n| Buy") + "|---|---|---|\n") == CLEAN


def test_rows_that_are_not_read_are_named():
    assert "outside any table: row 5." in read(TABLE + "<!-- | Old | 1 | 2 | -->").notes[-1]
    assert "may hold jobs too" in read(f"{TABLE}\n```\n{TABLE}```").notes[-1]


def test_a_table_in_a_quoted_cell_is_text():
    assert read(f'Task,Min,Max,Notes\nDig,1,2,"See\n{TABLE.replace("1", "0")}"\nBuy,3,4,') == CLEAN


def test_leading_spaces_survive():
    (grid,) = grids_of(b'a, "b, c",""\n  d,"e, ""f""", "g"', None, ",")
    assert grid.rows == [("a", " b, c", ""), ("  d", 'e, "f"', " g")]


def test_semicolons_in_cells_do_not_outvote_commas():
    assert read("Export\nTask,Min,Max,Log\nDig,1,2,;Mar;Kim;3600\nBuy,3,4,;Apr;Kim;60,x") == CLEAN


def test_only_the_row_with_a_stray_quote_is_blamed():
    start = 'Task,Min,Max\n"Dig\ndeep",1,2\n'
    assert read(start + '"Buy" it,3,4').names[1] == "Buy it"
    with pytest.raises(dm.InputError, match="row 3: a quotation mark"):
        read(start + '"Buy,3,4\nPave,1,2')


@pytest.mark.parametrize("named_index", [False, True])
@pytest.mark.parametrize("orient", ["columns", "index", "split", "table", None])
def test_what_pandas_writes(orient, named_index):
    frame = pd.DataFrame({"task": ["Dig", "Buy"], "min": [1, 3], "max": [2, 4]})
    if named_index:
        frame = frame.set_index("task")
    assert (read(frame.to_json(orient=orient)) if orient else dm.read(frame.to_dict())) == CLEAN
