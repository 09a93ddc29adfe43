"""Users annotate with and pickle the classes of 0.1.0, so its modules keep their import paths."""

import subprocess
import sys
from importlib import import_module

from strategies import DATA


def test_every_released_module_can_be_imported():
    paths = (DATA / "released_modules.txt").read_text().split()
    assert len(paths) > 80
    assert [import_module(path).__name__ for path in paths] == paths


def test_a_module_can_be_imported_before_any_public_name():
    code = "import dominance.report, dominance as dm; dm.tables.reading; assert 'read' in dir(dm)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
