"""How far durations may move before an order stops being optimal (the 2011 and 2019 papers)."""
