"""Order jobs on one machine when their durations are known only as ranges.

>>> import dominance as dm
>>> jobs = dm.Instance([2, 4, 1.5], [5, 6, 2.5], [3, 1, 2], ["Press", "Lathe", "Weld"])
>>> dm.analyze(jobs).advice.order
['Weld', 'Press', 'Lathe']
"""

import sys
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from dominance._moved import OldPathFinder

__version__ = "0.2.0"

sys.meta_path.insert(0, OldPathFinder())

# The names of `dominance.api` are loaded at the first use of any of them. Python runs this file
# before the command line can catch Ctrl-C, so it must take no time.
if TYPE_CHECKING:
    from dominance.api import *  # noqa: F403
else:

    def _loaded() -> dict[str, object]:
        api = import_module("dominance.api")
        for name in ("__all__", *api.__all__):
            globals().setdefault(name, getattr(api, name))
        return globals()

    def __getattr__(name: str) -> object:
        # A plain module is imported alone. So is an old path, such as `dominance.errors`.
        # A subpackage comes with the API, so that `dominance.graph.digraph` finds its module too.
        spec = find_spec(f"dominance.{name}") if name.isidentifier() else None
        if spec and not spec.submodule_search_locations:
            return import_module(spec.name)
        if name not in _loaded():
            raise AttributeError(f"module 'dominance' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted(_loaded())
