"""An .xlsx file: `book` has what its sheets share, and `sheet` makes grids of them."""
