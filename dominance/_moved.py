"""The paths that released modules had, so that old imports and old pickles keep working.

`_moved.txt` has a row for each, with the new path. Rows are never removed.
"""

import os  # Not pathlib, which is slow to import: this runs before Ctrl-C can be caught.
import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

with open(os.path.join(os.path.dirname(__file__), "_moved.txt"), encoding="ascii") as _rows:
    #: Old path → new path. None stands for a package whose modules went to several places.
    MOVED = {old: new or None for old, _, new in (row.strip().partition(" ") for row in _rows)}


class OldPathFinder:
    """Finds and loads the old paths, from `sys.meta_path`."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=MOVED[name] is None)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Leave it to Python, which makes an empty module."""

    def exec_module(self, module: ModuleType) -> None:
        # An import returns what `sys.modules` holds afterwards, not the module that it made.
        if new_path := MOVED[module.__name__]:
            sys.modules[module.__name__] = import_module(new_path)
