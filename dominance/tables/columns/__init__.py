"""Finding the table in a grid, and the role of each of its columns."""
