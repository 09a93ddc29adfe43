"""Cells of several lines, in a file that also has a stray quotation mark."""

import io

import pytest

import dominance as dm


def read(rows, end):
    text = f"Name,Min,Max,Note\n{rows}".replace("\n", end)
    return dm.read(io.StringIO(text, newline=""))


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "rows",
    [
        '"A\na",1,2\n"B" b,1,2\n',
        '"A\na",1,2,"big" one\nB,1,2\n',
        '"A" a,1,2,"two ""quoted""\nlines"\nB,1,2',
        '"A\na" ,1,2\nB,1,2\n',
    ],
)
def test_a_closed_cell_is_read_whatever_stands_near_it(rows, end):
    assert [name[0] for name in read(rows, end).names] == ["A", "B"]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("rows", "row"),
    [
        ('"A\na",1,2\nB,1,2\n"C,1,2\nD,1,2\n', 4),
        ('"A\na",1,2\n"B,1,2', 3),
        ('"A\na",1,2,"big" one\n"B,1,2\n"C",1,2\n', 3),
        ('"A,1,2\n"B\nb",1,2\n', 2),
    ],
)
def test_the_row_with_the_open_quote_is_named(rows, row, end):
    with pytest.raises(dm.InputError, match=f"row {row}: a quotation mark"):
        read(rows, end)
