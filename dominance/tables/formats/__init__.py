"""Each kind of source, read into grids of text."""
