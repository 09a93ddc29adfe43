"""The options that say which jobs a command works on."""

import argparse
import csv
import io
import re
from decimal import Decimal

import dominance as dm

__all__ = ["add_input_options", "load_jobs", "split_names"]


def add_input_options(parser: argparse.ArgumentParser) -> None:
    """Add FILE, and what can stand in for it."""
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("file", nargs="?", metavar="FILE", help="a table of jobs")
    source.add_argument(
        "--example",
        nargs="?",
        const=dm.EXAMPLES[0],
        metavar="NAME",
        help=f"a bundled table instead: {', '.join(dm.EXAMPLES)}",
    )
    group = parser.add_argument_group("replanning")
    add = group.add_argument
    add("--done", action="append", metavar="NAMES", help="leave these jobs out; commas between")
    add("--narrow", action="append", metavar="NAME=LOW..HIGH", help="a better estimate for a job")
    add("--cut", type=number, metavar="ALPHA", help="shrink every range by a share from 0 to 1")


def load_jobs(args: argparse.Namespace) -> dm.Instance:
    """Read the jobs that the options name."""
    jobs = dm.example(args.example) if args.file is None else dm.read(args.file)
    if args.narrow:
        jobs = jobs.narrow(_ranges(args.narrow))
    if args.done:
        jobs = jobs.without([name for text in args.done for name in split_names(text, jobs)])
    return jobs if args.cut is None else jobs.cut(args.cut)


def number(text: str) -> Decimal:
    """Read a plain decimal, exactly."""
    if not re.fullmatch(r"\s*(\d{1,40}(\.\d{0,40})?|\.\d{1,40})\s*", text):
        raise ValueError(text)
    return Decimal(text)


def _ranges(texts: list[str]) -> dict[str, tuple[Decimal, Decimal]]:
    ranges = {}
    for text in texts:
        name, _, value = text.rpartition("=")
        bounds = re.split(r"\.\.|[-–:]| to ", value, maxsplit=1)
        try:
            pair = number(bounds[0]), number(bounds[-1])
        except ValueError:
            name = ""
        if not name.strip():
            raise dm.InputError(f"--narrow takes NAME=LOW..HIGH or NAME=VALUE, not '{text}'.")
        if name.strip() in ranges:
            raise dm.InputError(f"--narrow names '{name}' twice.")
        ranges[name.strip()] = pair
    return ranges


def split_names(text: str, jobs: dm.Instance) -> list[str]:
    """Split names at commas or line ends. A name that holds one goes in double quotes."""
    if text in jobs.names:
        return [text]
    rows = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
    return [name.strip() for row in rows for name in row if name.strip()]
