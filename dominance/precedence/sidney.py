"""Sidney's decomposition of one scenario into bundles, in whole numbers.

Take the ideal with the least Σp/Σw, remove it, and repeat (Sidney 1975). A *bundle* is a finest
piece of this, and its *level* is its Σp/Σw. See docs/algorithms/best-order.md.
"""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

from dominance.precedence.flows import split_by_flows
from dominance.precedence.levels import by_level
from dominance.precedence.network import Network
from dominance.precedence.series_parallel import Recipe, recipe_of, split_by_recipe

# One network is decomposed for many scenarios.
_RECIPES: WeakKeyDictionary[Network, Recipe] = WeakKeyDictionary()


def bundles(network: Network, durations: Sequence[int], weights: Sequence[int]) -> list[list[int]]:
    """Return the bundles, by rising level, and topologically at one level.

    Durations are Python integers from 0, and weights from 1. Each bundle keeps its own links.

    Examples
    --------
    Job 0 is long, but shares a level with the short job that it unlocks.

    >>> bundles(Network(3, [(0, 1)]), [6, 0, 4], [1, 1, 1])
    [[0, 1], [2]]
    """
    solved, unsolved = decompose(network, durations, weights)
    return by_level(network, solved + unsolved, durations, weights)


def decompose(
    network: Network, durations: Sequence[int], weights: Sequence[int]
) -> tuple[list[list[int]], list[list[int]]]:
    """Return the bundles whose jobs are already in their best order, and the other bundles."""
    if network not in _RECIPES:
        _RECIPES[network] = recipe_of(network)
    recipe = _RECIPES[network]
    solved = split_by_recipe(recipe, durations, weights)
    return solved, split_by_flows(network, recipe.tangled, durations, weights)
