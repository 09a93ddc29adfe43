"""Ways to choose an order: one file for each, all listed in `catalog`."""
