"""Reading and writing tables of jobs."""
