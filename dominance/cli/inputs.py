"""The options that say which jobs a command works on."""

import argparse
import csv
import io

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


def load_jobs(args: argparse.Namespace) -> dm.Instance:
    """Read the jobs that the options name."""
    return dm.example(args.example) if args.file is None else dm.read(args.file)


def split_names(text: str, jobs: dm.Instance) -> list[str]:
    """Split names at commas or line ends. A name that holds one goes in double quotes."""
    if text in jobs.names:
        return [text]
    rows = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
    return [name.strip() for row in rows for name in row if name.strip()]
