"""Which job waits for which, and the keys by which a table's rows refer to each other.

`detection` says where dependencies and keys stand, `directory` finds the row that a reference
means, `references` takes a cell apart, and `resolving` is what the rest of the reader calls.
`lags` adds the types and lags, which only a plan goes by.
"""
