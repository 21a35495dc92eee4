"""JSON of any usual shape: GeoJSON, records, columns, a matrix, a routing service's reply, or a graph."""

import re
from collections.abc import Iterator
from typing import Any

from hpwcore import (
    ArrayTable,
    Dataset,
    InputError,
    Match,
    Reader,
    ReadOptions,
    Source,
    Table,
    matrix_dataset,
    object_dataset,
)
from hpwplugins.readers.graphs.graphs import node_link_dataset
from hpwplugins.readers.json.json_matrices import from_route_elements, is_nested_matrix, reply_matrices, reply_matrix
from hpwplugins.readers.json.json_tables import as_table, is_tabular, json_table_dataset
from hpwplugins.readers.maps.geojson import geojson_dataset, is_geojson, lines_table
from hpwplugins.readers.shared.json_documents import parse_documents, too_deep

_OBJECT = re.compile(r'[\s\x1e]*(?:\[\s*)?\{\s*"')
_ROWS = re.compile(r'\s*\[\s*\[\s*(?:[-+.\deE]++|null|"[^"\n]*+")\s*[,\]]')
_ON_A_MAP = re.compile(r"coordinates|location|lat.*lo?ng?|lo?ng?.*lat", re.IGNORECASE)
_DEEPEST_WRAPPING = 4


class JsonReader(Reader):
    """Reads a JSON document, or JSON Lines with one document per line.

    Args:
        key: The member that holds the data, such as `distances` or `result.stops`. Needed only where several could.
        orient: For an object of lists or of objects: `index` if each member is an item, `columns` if it is a column.
    """

    extensions = (".json", ".jsonl", ".ndjson", ".topojson", ".cyjs")

    def __init__(self, key: str | None = None, orient: str | None = None) -> None:
        if orient not in (None, "index", "columns"):
            raise ValueError(f"orient must be index or columns, not {orient!r}")
        self._key, self._orient = None if key is None else str(key), orient

    def recognize(self, source: Source) -> Match:
        if not (_OBJECT.match(source.head) or _ROWS.match(source.head)):
            return super().recognize(source)
        # Other JSON is claimed weakly, so that a reader for a format built on it gets its files.
        is_sure = source.extension == ".csv" or re.search(r'"(?:features|coordinates)"', source.head)
        return Match.CONTENT if is_sure else max(Match.LIKELY, super().recognize(source))

    def table(self, source: Source) -> Table:
        """The document's table."""
        document = _joined(parse_documents(source))
        if is_geojson(document):
            return lines_table([document])
        data, notes = self._unwrap(document)
        return self._table(data, notes)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        documents = parse_documents(source)
        if self._key is None and documents and is_geojson(documents[0]):
            return geojson_dataset(documents, options)
        try:
            return self._dataset(_joined(documents), options)
        except RecursionError as error:
            raise too_deep() from error

    def _dataset(self, document: Any, options: ReadOptions) -> Dataset:
        data, notes = self._unwrap(document)
        if is_geojson(data):
            return geojson_dataset([data], options)
        data = data if len(options.columns or ()) > 1 else from_route_elements(data)
        if _is_node_link(data):
            return node_link_dataset(data, options)
        if reply_matrices(data):
            matrix, names, notes = reply_matrix(data, self._key, options)
            return matrix_dataset(
                matrix, origin="JSON", names=names, symmetrize=options.symmetrize, notes=notes, options=options
            )
        if self._orient is None and is_nested_matrix(data):
            return object_dataset(data, options, "JSON")
        return json_table_dataset(self._table(data, notes), options)

    def _table(self, data: Any, notes: list[str]) -> Table:
        table: Table
        if reply_matrices(data):
            matrix, names, more = reply_matrix(data, self._key, ReadOptions())
            table, notes = ArrayTable("JSON", list(matrix.T), names), notes + more
        elif self._orient is None and is_nested_matrix(data):
            pairs = [{"from": u, "to": v, "distance": length} for u, row in data.items() for v, length in row.items()]
            table = as_table(pairs, None)
        else:
            table = as_table(data, self._orient)
        table.notes += notes
        return table

    def _unwrap(self, document: Any) -> tuple[Any, list[str]]:
        """The part of the document that holds the data, and a note on where that is."""
        if isinstance(document, dict) and document.get("type") == "Topology":
            raise InputError("This is TopoJSON, which is not read. Convert it with: ogr2ogr out.geojson FILE")
        if self._key is not None:
            return _member(document, self._key), [f"from the member {self._key!r}"]
        found = dict(_candidates(document, ()))
        if len(found) > 1:
            flags = " or ".join(f"--format json:key={_as_flag(path)}" for path in list(found)[:6])
            raise InputError(f"Several members of the JSON could be the data. Choose one, with {flags}")
        if not found:
            raise InputError(
                "This JSON holds no rows of data. Save a list of records, a list of lists, an object of "
                'objects such as {"a": {"b": 12.5}}, or GeoJSON.'
            )
        ((path, data),) = found.items()
        return data, ([f"from the member {'.'.join(path)[:80]!r}"] if path else [])


def _joined(documents: list[Any]) -> Any:
    return documents[0] if len(documents) == 1 else documents


def _is_node_link(data: Any) -> bool:
    match data:
        case {"nodes": list(), "adjacency": list()}:
            return True
        case {"nodes": list(), "links": [link, *_]} | {"nodes": list(), "edges": [link, *_]}:
            return not isinstance(link, dict) or not link.keys().isdisjoint({"source", "from", "data"})
    return False


def _candidates(value: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Any]]:
    """The outermost members that hold data."""
    if isinstance(value, list):
        if value and (not path or all(isinstance(each, dict | list) for each in value)):
            # Pairs under a key such as `locations` may be degrees, which only the key can tell.
            is_map = path and _ON_A_MAP.search(path[-1]) and all(isinstance(each, list) for each in value)
            yield path, [{path[-1]: each} for each in value] if is_map else value
    elif isinstance(value, dict):
        if is_geojson(value) or _is_node_link(value) or reply_matrices(value) or is_tabular(value):
            yield path, value
        elif "schema" in value and isinstance(value.get("data"), list):  # the fields of pandas' schema are no rows
            yield (*path, "data"), value["data"]
        elif len(path) < _DEEPEST_WRAPPING:
            for key, member in value.items():
                yield from _candidates(member, (*path, key))


def _member(document: Any, key: str) -> Any:
    """The member at a path of keys; for a matrix in a reply, the reply, which also holds its names."""
    *outer, last = [key] if isinstance(document, dict) and key in document else key.split(".")
    for step in [*outer, last]:
        if step is last and last in reply_matrices(document):
            break
        if not isinstance(document, dict) or step not in document:
            keys = list(document)[:20] if isinstance(document, dict) else []
            raise InputError(f"The JSON has no member {step!r} there. Choose from: {keys}.")
        document = document[step]
    return document


def _as_flag(path: tuple[str, ...]) -> str:
    return re.sub(r"[^\w.-]", "?", ".".join(path)[:80])
