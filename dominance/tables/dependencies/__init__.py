"""Which job waits for which, and the keys by which a table's rows refer to each other.

`detection` says where dependencies and keys stand, `references` finds the rows that a cell means,
`ties` says which links can stand, and `resolving` is what the rest of the reader calls.
`lags` adds the types and lags, which only a plan goes by.
"""
