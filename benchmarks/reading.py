"""Reading a clean CSV and a mostly empty workbook, against the standard library's readers."""

import csv
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import openpyxl

import dominance as dm

from harness import columns, in_fresh_process, peak_megabytes, row, seconds

SHEET = "xl/worksheets/sheet1.xml"


def write(path, size, places):
    numbers = [(np.round(part, places) if places else part).tolist() for part in columns(size, 10)]
    with open(path, "w", newline="") as file:
        csv.writer(file).writerow(["name", "lower", "upper", "weight"])
        csv.writer(file).writerows(zip((f"Job {k}" for k in range(size)), *numbers, strict=True))


def plain(path):
    with open(path, newline="") as file:
        return list(csv.reader(file))


def cost(path):
    before = peak_megabytes()
    ours = seconds(lambda: len(dm.read(path)))[0]
    memory = peak_megabytes() - before
    return ours, seconds(lambda: len(plain(path)))[0], memory


def write_bordered(path, height, width):
    """Write two jobs amid formatted empty cells. As XML, since openpyxl would take minutes."""
    book = openpyxl.Workbook()
    for cells in (["Task", "Min", "Max"], ["Dig", 4, 8], ["Buy", 2, 3]):
        book.active.append(cells)
    book.active["A1"].border = openpyxl.styles.Border(bottom=openpyxl.styles.Side("thin"))
    book.save(small := path.with_name("small.xlsx"))
    letters = [openpyxl.utils.get_column_letter(k + 1) for k in range(width)]

    def empty(number, start):
        return "".join(f'<c r="{letter}{number}" s="1"/>' for letter in letters[start:])

    with zipfile.ZipFile(small) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            xml = old.read(name).decode()
            if name == SHEET:
                *filled, end = xml.split("</row>")
                rows = [f"{start}{empty(k, 3)}</row>" for k, start in enumerate(filled, start=1)]
                rows += [f'<row r="{k}">{empty(k, 0)}</row>' for k in range(4, height + 1)]
                xml = "".join(rows) + end
            new.writestr(name, xml)


def unpack(path):
    with zipfile.ZipFile(path) as archive, archive.open(SHEET) as sheet:
        while sheet.read(2**16):
            pass


def workbook_cost(path):
    before = peak_megabytes()
    ours, names = seconds(lambda: dm.read(path).names)
    assert names == ("Dig", "Buy")
    return ours, seconds(lambda: unpack(path))[0], peak_megabytes() - before


def bordered_workbooks(folder):
    for where, shape in (("last row", (1_048_576, 4)), ("last column", (200, 16_384))):
        in_fresh_process(write_bordered, path := Path(folder, "jobs.xlsx"), *shape)
        ours, theirs, memory = in_fresh_process(workbook_cost, path)
        text = f"{ours / theirs:.1f}× unpacking the sheet ({ours:.1f} s, {memory:,.0f} MB)"
        row(f"Reading two jobs with borders to the {where}", text, "≤ 8×", ours <= 8 * theirs)


def main():
    with tempfile.TemporaryDirectory() as folder:
        bordered_workbooks(folder)
        for places, digits in ((2, "two decimals"), (None, "all digits")):
            costs = []
            for size in (250_000, 1_000_000):
                in_fresh_process(write, path := Path(folder, "jobs.csv"), size, places)
                costs.append(in_fresh_process(cost, path))
            (early, _, little), (ours, theirs, memory) = costs
            text = f"{ours / theirs:.1f}× `list(csv.reader(f))` ({ours:.1f} s, {memory:,.0f} MB)"
            row(f"Reading a million rows, {digits}", text, "≤ 5×", ours <= 5 * theirs)
            steps = ours / early, memory / little
            text = f"{steps[0]:.1f}× the time, {steps[1]:.1f}× the memory"
            row(f"Reading four times the rows, {digits}", text, "about 4×", max(steps) <= 5)


if __name__ == "__main__":
    main()
