"""Changes that would make the dates sure. Start at `finding.with_remedies`."""
