"""When the jobs of a given plan end. The search and the forecast both rest on this."""
