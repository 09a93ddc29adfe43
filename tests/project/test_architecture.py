"""The shape of the packages. The direction of their imports is held by `lint-imports`."""

import pkgutil
from importlib import import_module

import pytest

import dominance
import viz
from dominance._moved import MOVED


def test_the_root_holds_no_loose_modules():
    loose = {found.name for found in pkgutil.iter_modules(dominance.__path__) if not found.ispkg}
    assert loose == {"__main__", "_moved", "_released_reader", "api"}


@pytest.mark.parametrize("root", [dominance, viz], ids=["dominance", "viz"])
def test_no_module_hides_a_function(root):
    """Importing `package.name` overwrites whatever the package offered under that name."""
    found = list(pkgutil.walk_packages(root.__path__, f"{root.__name__}."))
    packages = [root, *(import_module(each.name) for each in found if each.ispkg)]
    offered = {
        f"{package.__name__}.{name}"
        for package in packages
        for name in getattr(package, "__all__", ())
    }
    assert offered
    assert offered & {*MOVED, *(each.name for each in found)} == set()
