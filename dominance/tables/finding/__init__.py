"""Finding the table in a grid, its columns, and the rows that are jobs."""
