"""Reading a plain CSV of jobs."""

import csv
import os
from decimal import Decimal, InvalidOperation

from dominance.errors import InputError
from dominance.instance import Instance

__all__ = ["read"]


def read(source: str | os.PathLike[str]) -> Instance:
    """Read a CSV with the columns lower and upper, and perhaps name, weight and likely."""
    try:
        with open(source, encoding="utf-8-sig", newline="") as file:
            header, *rows = [row for row in csv.reader(file) if row] or [[]]
    except (OSError, UnicodeError, csv.Error) as error:
        raise InputError(f"Cannot read {source}: {error}.") from error
    if not {"lower", "upper"} <= set(header):
        raise InputError(f"{source} needs the columns lower and upper, and has {header}.")
    numbers: dict[str, list[Decimal]] = {
        key: [] for key in ("lower", "upper", "weight", "likely") if key in header
    }
    for line, row in enumerate(rows, start=2):
        try:
            record = dict(zip(header, row, strict=True))
            for key, column in numbers.items():
                column.append(Decimal(record[key]))
        except (InvalidOperation, ValueError):
            raise InputError(f"{source}, row {line}: {row} does not fit the header.") from None
    names = [row[header.index("name")] for row in rows] if "name" in header else None
    return Instance(
        numbers["lower"], numbers["upper"], numbers.get("weight"), names, numbers.get("likely")
    )
