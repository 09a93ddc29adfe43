"""Reading MS Project's XML, against parsing it alone and reading the same table as CSV."""

import csv
import tempfile
from datetime import date, timedelta
from pathlib import Path
from xml.etree import ElementTree

import dominance as dm
from dominance.tables.formats.sources import grids_of

from harness import row, seconds

TASKS, PEOPLE = 10_000, 50
#: MS Project writes about so many further elements for each task, which the reader passes over.
UNUSED = 65


def tag(name, inner="", **fields):
    return f"<{name}>{''.join(f'<{k}>{v}</{k}>' for k, v in fields.items())}{inner}</{name}>"


def task(number, unused):
    start = date(2027, 1, 4) + timedelta(7 * (number // PEOPLE))
    link = tag("PredecessorLink", PredecessorUID=number - PEOPLE, Type=1, LinkLag=number % 3 * 4800)
    return tag(
        "Task",
        link if number > PEOPLE else "",
        UID=number,
        Name=f"Task {number}",
        OutlineLevel=1,
        Start=f"{start}T08:00:00",
        Finish=f"{start + timedelta(number % 3)}T17:00:00",
        Duration=f"PT{8 * (1 + number % 3)}H0M0S",
        **{f"Field{at}": 0 for at in range(unused)},
    )


def project(unused):
    numbers = range(1, TASKS + 1)
    people = (tag("Resource", UID=at, Name=f"Person {at}", Type=1) for at in range(PEOPLE))
    assigned = (tag("Assignment", TaskUID=at, ResourceUID=at % PEOPLE) for at in numbers)
    parts = tag("Tasks", "".join(task(at, unused) for at in numbers))
    parts += tag("Resources", "".join(people)) + tag("Assignments", "".join(assigned))
    return f'<Project xmlns="http://schemas.microsoft.com/project">{parts}</Project>'


def main():
    with tempfile.TemporaryDirectory() as folder:
        xml, table = Path(folder, "plan.xml"), Path(folder, "plan.csv")
        for unused, kind in ((UNUSED, "as MS Project writes it"), (0, "with nothing unused")):
            xml.write_text(project(unused))
            with table.open("w", newline="") as file:
                csv.writer(file).writerows(grids_of(xml, None, None)[0].rows)
            ours, jobs = seconds(lambda: dm.read(xml, spread=0.2), repeat=5)
            as_csv, same = seconds(lambda: dm.read(table, spread=0.2), repeat=5)
            assert jobs.to_records() == same.to_records()
            allowed = 2 * seconds(lambda: ElementTree.parse(xml), repeat=5)[0] + as_csv
            text = f"{ours / allowed:.2f}× twice the parsing plus the CSV ({ours:.2f} s)"
            row(f"Reading XML of {TASKS:,} tasks, {kind}", text, "≤ 1×", ours <= allowed)


if __name__ == "__main__":
    main()
