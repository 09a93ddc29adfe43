"""Workbooks as Excel shows them."""

import io
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

import dominance as dm
from dominance.tables.formats.xlsx.sheet import sheet_grids
from dominance.tables.shared.grid import Numeral, Unreadable
from dominance.tables.shared.refusal import LIMITS
from dominance.tables.writing import table_bytes

from strategies import DATA, examples

HEADER, DIG, BUY = ["Task", "Min", "Max"], ["Dig", 4, 8], ["Buy", 2, 3]
JOBS = dm.Instance([4, 2], [8, 3], names=["Dig", "Buy"])


def saved(rows, edit=lambda book, sheet: None, merges=()):
    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
        sheet.merge += [list(merge) for merge in merges]  # `merge_range` writes each cell.
        edit(book, sheet)
    return content.getvalue()


def rewritten(content, part, change):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(result := io.BytesIO(), "w") as new,
    ):
        for name in old.namelist():
            xml = old.read(name).decode()
            new.writestr(name, change(xml) if name.endswith(part) else xml)
    return result.getvalue()


def grid(content):
    return sheet_grids(content, "The file")[0]


def test_the_sample_with_a_filter():
    found = grid((DATA / "inputs/exports/filtered.xlsx").read_bytes())
    assert (found.filtered_rows, found.hidden_rows) == ({5}, set())


@pytest.mark.parametrize("chosen", [True, False])
def test_only_a_filter_in_use_filters(chosen):
    def edit(book, sheet):
        sheet.autofilter("A1:C5")
        if chosen:
            sheet.filter_column(1, "x < 3")
        for row in (1, 5, 9):
            sheet.set_row(row, options={"hidden": True})
        sheet.set_row(3, options={"hidden": True, "level": 1})
        sheet.set_row(4, options={"collapsed": True})
        sheet.set_column("C:XFD", options={"hidden": True})
        sheet.write("A3", "Buy", book.add_format({"indent": 2}))
        sheet.write("B3", 2, book.add_format({"indent": 1}))

    found = grid(saved([HEADER, *[DIG] * 5], edit))
    expected = ({1}, {3, 5}) if chosen else (set(), {1, 3, 5})
    assert (found.filtered_rows, found.hidden_rows) == expected
    assert (found.hidden_columns, found.indents) == ({2}, {(2, 0): 2})


def test_the_filter_of_a_table():
    def edit(book, sheet):
        sheet.add_table("A1:C3", {"columns": [{"header": header} for header in HEADER]})
        sheet.set_row(2, options={"hidden": True})

    choice = '><filterColumn colId="0"><filters><filter val="Dig"/></filters></filterColumn>'
    content = rewritten(
        saved([HEADER, DIG, BUY], edit),
        "table1.xml",
        lambda xml: re.sub("(<autoFilter [^/]*)/>", rf"\1{choice}</autoFilter>", xml),
    )
    assert grid(content).filtered_rows == {2}


@pytest.mark.parametrize(
    ("rows", "merges"),
    [
        ([["Garden"], HEADER, DIG, BUY], [(0, 0, 0, 2)]),
        ([HEADER, ["Groundwork"], DIG, [2027], BUY], [(1, 0, 1, 2), (3, 0, 3, 2)]),
        ([["No", *HEADER], [1, "Groundwork"], [2, *DIG], [3, *BUY]], [(1, 1, 1, 3)]),
        ([["Task", "Days"], ["", "Min", "Max"], DIG, BUY], [(0, 0, 1, 0), (0, 1, 0, 2)]),
        ([[*HEADER, "Week"], ["", "", "", 1], DIG, BUY], [(0, k, 1, k) for k in range(3)]),
        ([HEADER, DIG, [], BUY], [(1, k, 2, k) for k in range(3)]),
        ([HEADER, DIG, BUY, ["Remarks"]], [(3, 0, 1_048_575, 16_383)]),
    ],
)
def test_merges_for_looks_fill_nothing(rows, merges):
    assert grid(saved(rows, merges=merges)).rows == grid(saved(rows)).rows


def test_merged_values_fill_their_range():
    rows = [["Phase", *HEADER], ["Yard", "Dig", "4h"], ["", "Buy", 2, 3], ["Sweep", "", "", 5]]
    merges = [(1, 0, 2, 0), (1, 2, 1, 3), (2, 2, 1_048_575, 2), (3, 0, 3, 1)]
    assert grid(saved(rows, merges=merges)).rows[1:] == [
        ["Yard", "Dig", "4h", "4h"],
        ["Yard", "Buy", "2", "3"],
        ["Sweep", "Sweep", "2", "5"],
    ]


def test_only_results_are_cut_to_15_digits():
    content = saved([[7]], lambda book, sheet: sheet.write_formula("B1", "=1.1+2.2", None, 7))
    content = rewritten(content, "sheet1.xml", lambda xml: xml.replace(">7<", f">{1.1 + 2.2}<"))
    assert grid(content).rows == [["3.3000000000000003", "3.3"]]


def test_a_saved_zero_is_a_placeholder_only_if_nothing_was_calculated():
    rows = [HEADER, ["Dig", "=C2-8", 8]]
    with pytest.raises(dm.InputError, match=r"B2.*formula.*never calculated"):
        dm.read(saved(rows))
    by_excel = rewritten(saved(rows), "workbook.xml", lambda x: x.replace('fullCalcOnLoad="1"', ""))
    with_results = saved(rows, lambda book, sheet: sheet.write_formula("C2", "=4+4", None, 8))
    for content in (by_excel, with_results):
        assert dm.read(content) == dm.Instance([0], [8], names=["Dig"])
    assert dm.read(saved([[*HEADER, "Check"], [*DIG, "=B2"], [*BUY, "=B3"]])) == JOBS


def test_all_of_an_array_formula_is_uncalculated():
    content = saved([[1], [2], [3, 0]], lambda _, s: s.write_array_formula("B1:B2", "{=A1:A2}"))
    assert [type(row[1]) for row in grid(content).rows] == [Unreadable, Unreadable, Numeral]


@pytest.mark.parametrize(
    ("code", "number", "cell"),
    [
        ('0 "d"_)', 1.5, "1.5 d"),
        ('[Blue]0.0" h";[Red]-0.0" h";"-"', 0, "0 h"),
        ('[Blue]0.0" h";[Red]-0.0" h";"-"', -2, "-2 h"),
        ('[=1]0" day";0" days"', 2, "2 d"),
        ('[=0]"-";0" days"', 0, "0 d"),
        ('[<10]0" d";0" h"', 12, "12 h"),
        (r"_(* #,##0\ \h\r\s_);@", 3, "3 h"),
        ('General" min"', 3, "3 min"),
        ('# ?/?" h"', 0.5, "0.5 h"),
        ('0.0,,"M"', 1_500_000, "1500000"),
        ('0" boxes"', 3, "3"),
        ("0.00E+00", 3, "3"),
        ("0%", 1, "100%"),
        ("0.0%;[Red]-0.0%", 0.07, "7%"),
        ('0"%"', 50, "50%"),
        ("[Red][h]:mm", 1.0625, "25:30:00.000000"),
    ],
)
def test_number_formats(code, number, cell):
    def edit(book, sheet):
        sheet.write("A1", number, book.add_format({"num_format": code}))

    [[found]] = grid(saved([], edit)).rows
    assert (found, type(found)) == (cell, Numeral)


def test_escapes_in_shared_strings():
    names = ["a\rb", "_x000D_", "x005F_"]
    assert grid(saved([names])).rows == [names]


PIECES = st.sampled_from(["_", "_x000D", "_x005F_", "x0041_", "\r", "\n", "\0", "\x1f", "\uffff"])


@settings(max_examples=examples(40))
@given(st.lists(PIECES, min_size=1, max_size=5).map("".join))
def test_names_that_need_escapes_read_back(name):
    jobs = dm.Instance([1], [2], names=[f"a{name}"])
    assert dm.read(table_bytes(jobs, "xlsx")).names == jobs.names


@pytest.mark.parametrize(("title", "name"), [("Schedule", "a_x0041_"), ("Plan", "aA")])
def test_names_that_we_wrote_without_escapes(title, name):
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(title)
    sheet.append(["name", "lower", "upper", "weight"])
    sheet.append(["a_x0041_", 1, 2, 1])
    book.save(content := io.BytesIO())
    assert dm.read(content.getvalue()).names == (name,)


@pytest.mark.parametrize("ending", ["/>", ' t="n"></c>'])
@pytest.mark.parametrize("prefix", ["", "x:"])
def test_formatted_empty_cells_count_against_no_limit(monkeypatch, ending, prefix):
    def empty(row, columns):
        letters = map(openpyxl.utils.get_column_letter, columns)
        return "".join(f'<c r="{letter}{row}" s="0"{ending}' for letter in letters)

    def with_borders(xml):
        blank = "".join(f'<row r="{k}">{empty(k, range(1, 4))}</row>' for k in range(3, 20_000))
        xml = xml.replace("</row>", empty(1, range(4, 16_385)) + "</row>", 1)
        xml = xml.replace('<row r="20000"', blank + '<row r="20000"')
        if prefix:
            xml = re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")
        return xml

    plain = saved([HEADER, DIG, *[[]] * 19_997, BUY])
    for what, limit in {"bytes when unpacked": 600_000, "cells": 9, "columns": 3}.items():
        monkeypatch.setitem(LIMITS, what, limit)
    assert grid(rewritten(plain, "sheet1.xml", with_borders)).rows == grid(plain).rows


def workbook(tmp_path, change):
    book = openpyxl.Workbook()
    for row in (["Job", "Min", "Max"], ["A", 1, 2], ["B", 3, 4]):
        book.active.append(row)
    change(book.active)
    book.save(tmp_path / "jobs.xlsx")
    return tmp_path / "jobs.xlsx"


def test_hidden_rows_and_columns_are_read_and_named(tmp_path):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["B"].hidden = True

    notes = dm.check(workbook(tmp_path, hide)).notes
    assert "Read as jobs, though the sheet hides them: row 3 (B)." in notes
    assert "Hidden columns were treated like any other: 'Min'." in notes


@pytest.mark.parametrize(
    ("place", "value", "style", "words"),
    [
        ("A3", "#REF!", "General", "is a spreadsheet's error cell"),
        ("C3", 1e12, "yyyy-mm-dd", "is formatted as a date, but is not one"),
    ],
)
def test_a_broken_cell_is_refused(place, value, style, words, tmp_path):
    def damage(sheet):
        sheet[place].value, sheet[place].number_format = value, style

    with pytest.raises(dm.InputError, match=words):
        dm.read(workbook(tmp_path, damage))
