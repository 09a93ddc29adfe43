"""Each row's fate. `finding/sifting.py` applies these rules, in the order that it states."""
