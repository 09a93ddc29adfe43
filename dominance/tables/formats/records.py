"""JSON, graphs, and Python's records, mappings of columns and data frames, as grids.

NetworkX is imported only for a GraphML file.
"""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, is_dataclass, replace
from itertools import islice
from typing import Any
from xml.etree.ElementTree import ParseError

import numpy as np

from dominance.base.errors import InputError
from dominance.base.exact import as_sequence
from dominance.base.text import counted, short
from dominance.model.instance import Job
from dominance.tables.cells.headers import header_of
from dominance.tables.formats import own
from dominance.tables.shared.grid import Grid, Numeral, cell_of
from dominance.tables.shared.own_format import LINKS, OMITTED, OMITTED_JOBS, TABLE, UNDRAWN
from dominance.tables.shared.refusal import LIMITS, check_limit

#: What NumPy, pandas, polars and Arrow call the floats of fewer than 64 bits.
_NARROW_FLOATS = ("float16", "float32", "halffloat", "float")

#: The root element comes within this many characters: after a declaration, and perhaps a comment.
_HEAD = 2000
#: What our nodes say about the picture. The reader would take some of it for names or groups.
_OF_THE_PICTURE = ("label", "kind", "layer", "position")


def json_grids(text: str, source: str) -> list[Grid]:
    """Parse JSON, keeping each number as it was written."""

    def distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(record := dict(pairs)) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f"{source}: an object has the key '{short(key)}' twice.")
        return record

    numbers: dict[str, Any] = dict.fromkeys(("parse_float", "parse_int", "parse_constant"), Numeral)
    try:
        document = json.loads(text, object_pairs_hook=distinct, **numbers)
    except json.JSONDecodeError as error:
        where = f"{source}, line {error.lineno}, column {error.colno}"
        raise InputError(f"{where}: this is not valid JSON ({error.msg}).") from None
    except RecursionError:
        check_limit("levels of nesting", LIMITS["levels of nesting"] + 1, source)
    level, depth = [document], 0
    while level := [part for part in level if isinstance(part, list | dict)]:
        check_limit("levels of nesting", depth := depth + 1, source)
        level = [x for part in level for x in (part.values() if isinstance(part, dict) else part)]
    if not isinstance(document, list | dict):
        raise InputError(f"{source} holds no list of records.")
    return object_grids(document, source)


def object_grids(data: Any, source: str) -> list[Grid]:
    """Return a grid for each list of records in some data, or for its columns."""
    if is_graph(data):
        grid = _record_grid(_graph_records(data), "The graph")
        unit = data.graph.get("unit") if isinstance(data.graph.get("unit"), str) else None
        return [replace(grid, unit=unit, verbatim=True, warnings=_graph_warnings(data))]
    if isinstance(data, Mapping):
        if own.is_plan(data):
            return [_own_grid(data, own.plan_rows(data, source), source)]
        if "jobs" in data and {"measures", "proven_optimal"} & data.keys():  # Our own output.
            records, notes = own.with_exact_values(data["jobs"], data.get("exact"), source)
            return [replace(_own_grid(data, records, source), notes=notes)]
        if frame := _pandas_grid(data, source):
            return [frame]
        grids = [_record_grid(records, source, key) for key, records in _lists(data, source)]
        return grids or [_column_grid(data.items(), source)]
    if (columns := _frame_columns(data)) is not None:
        return [_column_grid(columns, source)]
    if not isinstance(data, Iterable):
        kinds = "a path, a file, records, a mapping of columns or a data frame"
        raise InputError(f"Jobs are read from {kinds}, not from {type(data).__name__}.")
    return [_record_grid(data, source)]


def _own_grid(data: Mapping[Any, Any], records: Any, source: str) -> Grid:
    unit = data.get("unit") if isinstance(data.get("unit"), str) else None
    if isinstance(records, list):
        records = list(map(own.with_shown_as_columns, records))
    return replace(_record_grid(records, source), unit=unit, verbatim=True)


def _pandas_grid(data: Mapping[Any, Any], source: str) -> Grid | None:
    """Read the shapes of pandas' `to_dict` and `to_json` that are not records or plain columns."""
    if data.keys() == {"schema", "data"}:  # orient="table"
        return _without_row_numbers(_record_grid(data["data"], source))
    if all(isinstance(data.get(key), list) for key in ("columns", "data")) and all(
        isinstance(row, list | tuple) and len(row) == len(data["columns"]) for row in data["data"]
    ):  # orient="split"
        records = [dict(zip(map(str, data["columns"]), row, strict=True)) for row in data["data"]]
        index = data.get("index")
        if isinstance(index, list) and len(index) == len(records):
            return _indexed_grid(index, records, source)
        return _record_grid(records, source)

    parts = list(data.values())
    if not parts or not all(isinstance(part, Mapping) for part in parts):
        return None
    if next(_lists(data, source), None):
        return None
    inner_keys = list(dict.fromkeys(key for part in parts for key in part))
    check_limit("cells", len(inner_keys) * len(parts), source)
    if _header_likeness(inner_keys) > _header_likeness(list(data)):  # orient="index"
        return _indexed_grid(list(data), parts, source)
    records = [{header: data[header].get(key) for header in data} for key in inner_keys]
    return _indexed_grid(inner_keys, records, source)


def _header_likeness(keys: list[Any]) -> tuple[bool, float]:
    """Rate keys as headers: row numbers are none, and known words are a sign of them."""
    texts = list(map(str, keys[:100]))  # The first ones tell enough.
    # A lone letter can head a bound, but more often it names a job.
    known = sum(len(text) > 1 and header_of(text).role is not None for text in texts)
    return not _are_row_numbers(texts), known / max(len(texts), 1)


def _are_row_numbers(index: list[Any]) -> bool:
    return all(str(label).isdecimal() for label in index)


def _without_row_numbers(grid: Grid) -> Grid:
    has_index = any(list(row[:1]) == ["index"] for row in grid.rows[:1])
    if has_index and _are_row_numbers(grid.column(0, 1)):
        return replace(grid, rows=[row[1:] for row in grid.rows])
    return grid


def _indexed_grid(index: list[Any], records: list[Any], source: str) -> Grid:
    """An index that holds text is a column too, under the header that pandas would give it."""
    if not _are_row_numbers(index):
        pairs = zip(index, records, strict=True)
        records = [{"index": str(label), **record} for label, record in pairs]
    return _record_grid(records, source)


def _lists(data: Mapping[Any, Any], source: str) -> Iterator[tuple[str, Any]]:
    """Yield each list of records under the keys, with its path."""
    for key, value in _flattened(data, source, "."):
        if isinstance(value, list | tuple) and any(isinstance(item, Mapping) for item in value):
            yield key, value


def _flattened(
    record: Mapping[Any, Any], source: str, joint: str = " ", depth: int = 1
) -> Iterator[tuple[str, Any]]:
    check_limit("levels of nesting", depth, source)
    for key, value in record.items():
        if isinstance(value, Mapping):
            inner = _flattened(value, source, joint, depth + 1)
            yield from ((f"{key}{joint}{path}", item) for path, item in inner)
        else:
            yield str(key), value


def _record_grid(data: Any, source: str, title: str | None = None) -> Grid:
    if isinstance(data, str) or not isinstance(data, Iterable):
        raise InputError(f"{source} holds no list of records.")
    records = list(islice(data, LIMITS["rows"] + 1))
    own_jobs = all(isinstance(record, Job) for record in records)
    records = list(map(_as_mapping, records))
    check_limit("rows", len(records), source)
    if all(isinstance(record, list | tuple) or hasattr(record, "__array__") for record in records):
        rows = [list(map(cell_of, as_sequence(row, "A row"))) for row in records]
        return Grid(source, rows, "text", title)
    for number, record in enumerate(records, start=1):
        if not isinstance(record, Mapping):
            raise InputError(f"{source}, record {number}: {short(repr(record))} is not a record.")
    flat = [dict(_flattened(record, source)) for record in records]
    keys = list(dict.fromkeys(key for record in flat for key in record))
    check_limit("columns", len(keys), source)
    check_limit("cells", len(keys) * len(flat), source)
    rows = [[cell_of(record.get(key)) for key in keys] for record in flat]
    return Grid(source, [keys, *rows], "records", title, verbatim=own_jobs)


def _as_mapping(record: Any) -> Any:
    if is_dataclass(record) and not isinstance(record, type):
        return asdict(record)
    return record._asdict() if hasattr(record, "_asdict") else record


def _column_grid(items: Iterable[tuple[Any, Any]], source: str) -> Grid:
    columns = []
    for key, column in items:
        values = _values_of(column)
        if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
            raise InputError(
                f"{source} holds no list of records, and '{short(str(key))}' is not a column."
            )
        columns.append([str(key), *map(cell_of, islice(values, LIMITS["rows"] + 1))])
        check_limit("rows", len(columns[-1]) - 1, source)
        if len(columns[-1]) != len(columns[0]):
            sizes = (f"'{short(c[0])}' has {len(c) - 1:,}" for c in (columns[0], columns[-1]))
            raise InputError(f"{source}: the columns differ in length: {', and '.join(sizes)}.")
    return Grid(source, list(zip(*columns, strict=True)), "records")


def _frame_columns(data: Any) -> Iterable[tuple[Any, Any]] | None:
    """Return the header and the values of each column, or None if the data is no frame.

    Frames are known by their methods, so no library is imported.
    Iterating over a frame would not do: that gives headers, columns or rows, by its library.
    """
    if hasattr(data, "reset_index") and hasattr(data, "columns"):
        return _pandas_columns(data)
    if hasattr(data, "lazy") and hasattr(data, "collect"):  # A query, such as a LazyFrame.
        data = data.head(LIMITS["rows"] + 1).collect()  # One more row shows that it is too long.
    if hasattr(data, "column_names") and hasattr(data, "column"):
        # Arrow's headers may repeat, so its columns are taken by position.
        return [(header, data.column(at)) for at, header in enumerate(data.column_names)]

    fields = getattr(getattr(data, "dtype", None), "names", None)  # A structured array.
    headers = fields or getattr(data, "columns", None)
    if isinstance(headers, list | tuple) and hasattr(data, "__getitem__"):
        return [(header, data[header]) for header in headers]
    return None


def _values_of(column: Any) -> Any:
    """Return a column's values as those of Python or NumPy, whichever library holds them."""
    kind = getattr(column, "dtype", getattr(column, "type", None))
    if str(kind).lower().removesuffix("[pyarrow]") in _NARROW_FLOATS:
        # Python would widen 0.1 to 0.10000000149. NumPy keeps it, and makes a null NaN.
        return np.asanyarray(column)
    if hasattr(column, "to_pylist"):  # Arrow wraps each value in a scalar of its own.
        return column.to_pylist()
    if hasattr(column, "to_list") and not hasattr(column, "tolist"):  # So does polars with lists.
        return column.to_list()
    return column


def _pandas_columns(frame: Any) -> Iterable[tuple[Any, Any]]:
    """An index that has a name, or holds text, is a column too."""
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(allow_duplicates=True)
    keys = (" ".join(map(str, key)) if isinstance(key, tuple) else key for key in frame.columns)
    return zip(keys, (column.array for _, column in frame.items()), strict=True)


def is_graph(source: Any) -> bool:
    """Tell whether a source is a NetworkX graph."""
    return callable(getattr(type(source), "is_directed", None)) and hasattr(source, "nodes")


def _graph_records(graph: Any) -> list[dict[str, Any]]:
    """Return a record for each node, with its attributes and the names of its predecessors.

    In a graph of ours, an edge that is not required is a finding, and no dependency.
    """
    if not graph.is_directed():
        raise InputError("The graph's edges have no direction. Give a DiGraph.")
    if not len(graph):
        raise InputError("The graph has no nodes.")
    name, times = Counter(map(str, graph)).most_common(1)[0]
    if times > 1:
        raise InputError(f"The graph has {times} nodes that are called '{short(name)}'.")
    records = []
    for node, attributes in graph.nodes(data=True):
        firsts = graph.pred[node]
        if OMITTED in graph.graph:
            edges = graph.in_edges(node, data="required")
            firsts = [first for first, _, required in edges if required]
        record = {"name": str(node), LINKS: list(map(str, firsts))}
        records.append(record | {k: value for k, value in attributes.items() if k not in record})
    return records


def _graph_warnings(graph: Any) -> tuple[str, ...]:
    """Warn if a graph of ours no longer has all the jobs, or all the dependencies."""
    if isinstance(omitted := graph.graph.get(OMITTED_JOBS), int):
        return (f"This graph shows part of a table, and lacks {counted(omitted, 'job')}.",)
    if isinstance(omitted := graph.graph.get(OMITTED), int) and omitted:
        return (
            f"This reduced graph lacks {counted(omitted, 'dependency', 'dependencies')} that "
            "proven arcs imply. Read the graph from dominance_graph to get them all.",
        )
    return ()


def is_graphml(text: str) -> bool:
    """Tell whether some text is XML with a GraphML element near its start."""
    head = text[:_HEAD].lstrip()
    return head.startswith("<") and "<graphml" in head


def graphml_graph(text: str, label: str) -> Any:
    """Return a graph with a node for each of the file's jobs."""
    import networkx as nx

    if "<!DOCTYPE" in text:  # Its entities could expand without limit.
        raise InputError(f"{label} has a DOCTYPE, which GraphML does not need. Remove it.")
    if len(re.findall(r"<graph[\s>]", text)) > 1:
        raise InputError(f"{label} holds several graphs. Save the one with the jobs alone.")
    try:
        graph = nx.parse_graphml(text.lstrip())
        is_ours = OMITTED in graph.graph
        if is_ours and TABLE in graph.graph:
            return _graph_of_table(graph.graph)
        if UNDRAWN in graph.graph:
            _restore_dependencies(graph)
    except (ParseError, nx.NetworkXError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{label} is not valid GraphML: {short(str(error), 80)}.") from None

    for values in graph.nodes.values():
        values.update(graph.graph["node_default"] | values)  # NetworkX does not apply defaults.
        if not is_ours:
            continue
        if "jobs" in values:
            raise InputError(
                f"{label} shows jobs in boxes or groups, without their estimates. "
                "Read the table itself, or draw all of it again."
            )
        for key in _OF_THE_PICTURE:
            values.pop(key, None)
    return graph


def _graph_of_table(attributes: dict[str, Any]) -> Any:
    """Return the jobs that stand behind a picture of boxes, with their dependencies as edges."""
    import networkx as nx

    table = json.loads(attributes[TABLE])
    graph: nx.DiGraph[str] = nx.DiGraph(unit=attributes.get("unit"))
    graph.add_nodes_from(map(tuple, table["jobs"]))
    graph.add_edges_from(table["dependencies"])
    return graph


def _restore_dependencies(graph: Any) -> None:
    """Add the dependencies that G⁰ has no edge for, unless a job has been deleted since."""
    for first, then in json.loads(graph.graph[UNDRAWN]):
        if first in graph and then in graph:
            graph.add_edge(first, then, required=True)
    graph.graph[OMITTED] = 0  # None is missing now, so there is nothing to warn of.
