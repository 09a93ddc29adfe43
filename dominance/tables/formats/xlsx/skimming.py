"""A sheet's XML without the rows and cells that hold only formatting.

Borders down to the last row make millions of elements. A parser takes a microsecond or more for
each, so they are dropped as bytes, before it sees them. Only rows and cells that state their own
place are dropped, so the rest keep theirs. XML that is spelt otherwise passes unchanged.
"""

import re
from collections.abc import Iterator
from typing import IO

# Small, since a piece with a single value in it is parsed whole.
_BLOCK_BYTES = 2**16
# A row of 16,384 empty cells is shorter, so there is no use in waiting longer for its end.
_LONGEST_PIECE = 2**20


def skimmed(file: IO[bytes]) -> Iterator[bytes]:
    """Yield the XML in pieces, less most of what is empty."""
    pending = file.read(_BLOCK_BYTES)
    root = re.search(rb"<(\w+:)worksheet", pending)
    prefix = root[1] if root else b""
    row_start = b'<%brow r="' % prefix
    contents = [b"<" + prefix + tag for tag in (b"v", b"f", b"i")]  # Value, formula, inline text.
    empty_cell = rb'<%bc r="\w+" s="\d+"(?: t="n")? ?(?:/>|></%bc>)' % (prefix, prefix)
    placed_next = rb'(?=<%bc r="|</%brow>)' % (prefix, prefix)
    empty_cells = re.compile(b"%b(?:%b)*%b" % (empty_cell, empty_cell, placed_next))

    while block := file.read(_BLOCK_BYTES):
        pending += block
        last_row = pending.rfind(row_start)
        if last_row > 0:
            piece, pending = pending[:last_row], pending[last_row:]
            if not piece.startswith(row_start) or any(tag in piece for tag in contents):
                yield empty_cells.sub(b"", piece)
        elif len(pending) > _LONGEST_PIECE:
            yield pending
            pending = b""
    yield empty_cells.sub(b"", pending)
