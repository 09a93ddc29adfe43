"""The parts of an .xlsx file, from which `formats.workbook` makes grids."""
