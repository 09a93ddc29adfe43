"""Each row's fate. `sifting` applies these rules, in the order that it states."""
