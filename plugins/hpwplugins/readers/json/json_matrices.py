"""Matrices in JSON: a routing service's reply, and objects nested by name."""

import math
from typing import Any

import numpy as np

from hpwcore import InputError, ReadOptions, is_header, is_missing, parse_number, require_memory
from hpwplugins.readers.shared.json_documents import as_name

# Where a reply holds several, the first of these is read.
_MEASURES = ("duration", "time", "traveltime", "distance", "weight", "cost", "latenc", "rtt", "matrix")
_NAME_LISTS = ("names", "labels", "ids", "origin_addresses", "sources", "origins", "locations", "nodes", "hosts")
_NO_ROUTE_AT_HERE = (1, 2, 4)  # 3 is a route that breaks a restriction, and has a length
_INDICES, _OF_ROUTES = ("originIndex", "destinationIndex"), ("duration", "staticDuration", "distanceMeters")
_OF_A_WAYPOINT = frozenset({"name", "location", "hint", "distance", "snapped_distance"})
_ENDS = (("sources", "destinations"), ("sources", "targets"), ("origin_addresses", "destination_addresses"))


def reply_matrices(reply: Any) -> dict[str, list[list[Any]]]:
    """The matrices in an object, by the name of what they measure, the preferred one first."""
    if not isinstance(reply, dict):
        return {}
    found = {key: rows for key, rows in reply.items() if _is_rows(rows) and _is_matrix(key, rows, reply)}
    match reply:
        case {"numOrigins": int(n), "numDestinations": int(m)} if n > 0 < m:  # HERE writes its rows end to end
            flat = {key: each for key, each in reply.items() if isinstance(each, list) and len(each) == n * m}
            codes = flat.get("errorCodes", [0] * n * m if flat else [])
            flat = {
                key: [None if code in _NO_ROUTE_AT_HERE else cell for cell, code in zip(each, codes, strict=True)]
                for key, each in flat.items()
            }
            found = {key: [each[at : at + m] for at in range(0, n * m, m)] for key, each in flat.items()}
            found = {key: rows for key, rows in found.items() if _rank(key) < len(_MEASURES)}
        case {"rows": [{"elements": list()}, *_] as rows}:  # Google
            found = _by_measure([row.get("elements") if isinstance(row, dict) else None for row in rows])
        case {"sources_to_targets": dict() as concise}:  # Valhalla
            found = reply_matrices(concise)
        case {"sources_to_targets": rows}:
            found = _by_measure(rows)
    return dict(sorted(found.items(), key=lambda each: _rank(each[0])))


def reply_matrix(
    reply: dict[str, Any], key: str | None, options: ReadOptions
) -> tuple[Any, list[str] | None, list[str]]:
    """The matrix that `key` or `--columns` names, or else the preferred one, with its items' names and notes."""
    matrices = reply_matrices(reply)
    wanted = ",".join(options.columns) if options.columns else (key or "").rpartition(".")[2]
    if options.columns and wanted not in matrices:
        raise InputError(f"The JSON has no matrix {wanted!r} for --columns. Choose from: {list(matrices)[:20]}.")
    chosen = wanted if wanted in matrices else next(iter(matrices))
    rows = matrices.pop(chosen)
    if (odd := next((row for row in rows if len(row) != len(rows)), None)) is not None or _ends_differ(reply):
        shape = "other sources than destinations" if odd is None else f"{len(rows):,} rows, and one of {len(odd):,}"
        raise InputError(
            f"A distance matrix must be square, with the same items both ways, and {chosen[:40]!r} has {shape}. "
            "Ask for the table from all the places to all the places."
        )
    matrix = np.empty((len(rows), len(rows)))
    for at, row in enumerate(rows):
        matrix[at] = [_length(cell, at) for cell in row]
    names, notes = _names(reply, len(rows), options.name_column)
    notes = [f"distances from {chosen[:40]!r}", *notes]
    notes += [f"not used: {other[:40]!r}, which --columns chooses" for other in list(matrices)[:4]]
    return matrix, names, notes


def from_route_elements(document: Any) -> Any:
    """A reply of Google's Routes API, which is a list of pairs, as an object of matrices. Others stay as they are."""
    if not (isinstance(document, list) and all(isinstance(each, dict) for each in document)):
        return document
    if not all(any(end in each for each in document) for end in _INDICES):
        return document
    # The service leaves out every number that is 0.
    places = [tuple(each.get(end, 0) for end in _INDICES) for each in document]
    if not all(type(index) is int and 0 <= index < len(places) for place in places for index in place):
        return document
    n, m = (max(side) + 1 for side in zip(*places, strict=True))
    require_memory(16 * n * m, f"A matrix of {n:,} places", "Ask for fewer.")
    reply = {key: [[None] * m for _ in range(n)] for key in _OF_ROUTES if any(key in each for each in document)}
    for (origin, destination), each in zip(places, document, strict=True):
        if each.get("condition", "ROUTE_EXISTS") == "ROUTE_EXISTS" and not each.get("status"):
            for key, rows in reply.items():
                value = each.get(key, 0)
                rows[origin][destination] = value.removesuffix("s") if isinstance(value, str) else value
    return reply or document


def is_nested_matrix(data: Any) -> bool:
    """Whether an object of objects gives lengths by the names of their ends, as {"a": {"b": 12.5}} does."""
    if not (isinstance(data, dict) and data and all(isinstance(row, dict) for row in data.values())):
        return False
    inner = {key for row in data.values() for key in row}
    cells = [cell for row in data.values() for cell in row.values()]
    if not inner.isdisjoint(data):
        return not any(isinstance(cell, list) for cell in cells)
    is_table = is_header(list(data)) or is_header(list(inner)) or len(cells) == len(inner) * len(data) > len(inner)
    return not is_table and all(cell is None or type(cell) in (int, float) for cell in cells)


def _rank(key: str) -> int:
    plain = key.lower().replace("_", "")
    return next((at for at, word in enumerate(_MEASURES) if word in plain), len(_MEASURES))


def _is_rows(rows: Any) -> bool:
    return isinstance(rows, list) and bool(rows) and all(isinstance(row, list) for row in rows)


def _is_matrix(key: str, rows: list[list[Any]], reply: dict[str, Any]) -> bool:
    """Whether rows are a matrix: their key names a measure, or they have a zero diagonal and no list of `columns`."""
    if any(isinstance(cell, dict) for cell in rows[0]):
        return False
    is_hollow = len(rows) > 2 and all(len(row) == len(rows) and not row[at] for at, row in enumerate(rows))
    return _rank(key) < len(_MEASURES) or (is_hollow and "columns" not in reply)


def _by_measure(rows: Any) -> dict[str, list[list[Any]]]:
    """Rows of cells such as {"time": 61, "distance": 0.9}, as one matrix for each measure."""
    if not _is_rows(rows) or not all(isinstance(cell, dict) for row in rows for cell in row):
        return {}
    keys = [key for key in ("duration", "time", "distance") if any(key in cell for row in rows for cell in row)]
    return {key: [[cell.get(key) for cell in row] for row in rows] for key in keys}


def _length(cell: Any, row: int) -> float:
    value = cell.get("value", cell) if isinstance(cell, dict) else cell
    if value is None or (isinstance(value, str) and is_missing(value)):
        return math.nan
    value = parse_number(value) if isinstance(value, str) and "," not in value else value
    if type(value) is float or (type(value) is int and abs(value) < 1e308):
        return float(value)
    raise InputError(f"Row {row} of the matrix holds {repr(cell)[:40]}, not a number. Correct it, or write null.")


def _ends_differ(reply: dict[str, Any]) -> bool:
    def place(end: Any) -> Any:
        return (end.get("location"), end.get("lat"), end.get("lon")) if isinstance(end, dict) else end

    pairs = [(reply.get(first), reply.get(second)) for first, second in _ENDS]
    return any([*map(place, a)] != [*map(place, b)] for a, b in pairs if isinstance(a, list) and isinstance(b, list))


def _are_waypoints(places: list[Any]) -> bool:
    return all(isinstance(each, dict) and "location" in each and each.keys() <= _OF_A_WAYPOINT for each in places)


def _names(reply: dict[str, Any], n: int, wanted: str | None) -> tuple[list[str] | None, list[str]]:
    """The names in a list beside the matrix: one of the usual ones, else the only one of n strings."""
    lists = {
        key: [each.get("name") if isinstance(each, dict) else each for each in value]
        for key, value in reply.items()
        if isinstance(value, list) and len(value) == n
    }
    lists = {key: each for key, each in lists.items() if all(type(name) in (str, int) for name in each) and any(each)}
    if wanted is not None and wanted not in lists:
        raise InputError(f"The JSON has no list {wanted!r} for --name-column. Choose from: {list(lists)[:20]}.")
    if wanted is None:  # OSRM's waypoints are named for the street that each was moved to
        lists = {key: each for key, each in lists.items() if not _are_waypoints(reply[key])}
    texts = [key for key, each in lists.items() if isinstance(each[0], str)]
    key = wanted or next((key for key in _NAME_LISTS if key in lists), texts[0] if len(texts) == 1 else None)
    return (None, []) if key is None else ([*map(as_name, lists[key])], [f"names from {key[:40]!r}"])
