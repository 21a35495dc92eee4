"""JSON as a table: records, rows, and each layout that pandas writes."""

import itertools
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hpwcore import (
    READ_LIMITS,
    ArrayTable,
    Dataset,
    InputError,
    ReadOptions,
    Table,
    is_header,
    parse_number,
    table_dataset,
)
from hpwcore.reading import has_unit_lengths
from hpwplugins.readers.shared.json_documents import as_name

_DEEPEST_MEMBER = 4
_USUAL_DIMENSIONS = 3
# Records that share few keys make a table far larger than their file.
_MOST_CELLS_A_VALUE, _FREE_CELLS = 200, 1 << 23
_PLACE = re.compile(r"coord|locat|^loc$|position|^pos$|point|^geo|gps|lat.*lo?ng?|lo?ng?.*lat", re.IGNORECASE)


class _JsonTable(ArrayTable):
    """A table of records. `unread` holds one sample value of each member that did not become a column."""

    unread: Mapping[str, Any] = MappingProxyType({})


def is_tabular(data: dict[str, Any]) -> bool:
    """Whether an object is itself a table, and does not merely wrap one."""
    members = list(data.values())
    if isinstance(data.get("columns"), list) and isinstance(data.get("data"), list):
        return True
    if members and all(isinstance(member, list) for member in members):
        is_even = len(members) > 1 and len(set(map(len, members))) == 1
        return not any(isinstance(cell, dict if is_even else dict | list) for member in members for cell in member)
    if not members or not all(isinstance(member, dict) for member in members):
        return False
    # Items resemble each other, where the `meta` and `result` of a wrapper do not.
    keys = [key for member in members for key in member]
    is_flat = not any(isinstance(cell, dict | list) for member in members for cell in member.values())
    return is_flat or len(set(keys)) < len(keys) or not data.keys().isdisjoint(keys)


def as_table(data: Any, orient: str | None) -> Table:
    """A list of records or rows, or an object whose members are items or columns."""
    match data:
        case {"columns": list(header), "data": list(rows)} if all(isinstance(row, list) for row in rows):
            index = data.get("index")
            named = isinstance(index, list) and len(index) == len(rows) and index != list(range(len(rows)))
            return _of_rows(rows, [*map(as_name, header)], index if named else None)
        case list():
            return _of_items(data, None)
        case dict() if data and all(isinstance(member, list) for member in data.values()):
            return _of_lists(data, orient)
        case dict() if data and all(isinstance(member, dict) for member in data.values()):
            return _of_objects(data, orient)
    raise InputError("This member of the JSON is no table. Choose a list of records or of rows.")


def json_table_dataset(table: Table, options: ReadOptions) -> Dataset:
    """Read the table, but refuse it if the real data seem to be in a nested list that was left out."""
    unread = table.unread if isinstance(table, _JsonTable) and not options.columns else {}
    measured = [key for key, value in unread.items() if re.search(r"\d", json.dumps(value))]
    try:
        dataset = table_dataset(table, options)
    except InputError as error:
        raise (InputError(f"{error} {_unread_member(measured[0])}") if measured else error) from None
    is_line = isinstance(dataset.data, np.ndarray) and dataset.data.shape[1] == 1
    if (unread and isinstance(dataset.data, list)) or (measured and (is_line or has_unit_lengths(dataset))):
        raise _unread_member(next(iter(measured or unread)))
    return dataset


def _unread_member(key: str) -> InputError:
    return InputError(
        f"The records hold a list in {key[:40]!r}, which is not read. Write one record for each pair, with from, to "
        "and a number; or, to do without that list, name the members to use with --columns."
    )


def _of_items(items: list[Any], names: Sequence[Any] | None) -> Table:
    if all(isinstance(item, list) for item in items):
        first = items[0] if items and names is None else []
        has_header = len(items) > 1 and all(isinstance(cell, str) for cell in first) and bool(first)
        if has_header and (is_header(first) or not all(isinstance(cell, str) for cell in items[1])):
            return _of_rows(items[1:], [*map(as_name, first)], None)
        return _of_rows(items, None, names)
    if not any(isinstance(item, dict | list) for item in items):
        return _of_rows([[item] for item in items], None, names)
    if (odd := next((at for at, item in enumerate(items) if not isinstance(item, dict)), None)) is not None:
        raise InputError(f"Row {odd} of the JSON is {repr(items[odd])[:40]}, unlike the others. Correct or remove it.")
    records = [dict(_flattened(item, "", 0)) for item in items]
    unread = {key: value for record in records for key, value in record.items() if isinstance(value, list | dict)}
    if unread and names is None and (pairs := _listed_pairs(records, list(unread))):
        return pairs
    records = [{key: v for key, v in record.items() if not isinstance(v, list | dict)} for record in records]
    keys = list(dict.fromkeys(key for record in records for key in record))
    READ_LIMITS.check_width(len(keys))
    if len(keys) * len(records) > max(_FREE_CELLS, _MOST_CELLS_A_VALUE * sum(map(len, records))):
        raise InputError(f"The {len(records):,} records have {len(keys):,} different keys. Give them the same ones.")
    if unread and not keys:
        raise _unread_member(next(iter(unread)))
    table = _table([[record.get(key) for record in records] for key in keys], [*map(as_name, keys)], names)
    table.unread = unread
    table.note(f"not used: {', '.join(as_name(key)[:40] for key in list(unread)[:8])}" if unread else "")
    return table


def _listed_pairs(records: list[dict[str, Any]], lists: list[str]) -> Table | None:
    """The pairs in records that each list their measurements, as in {"name": "a", "peers": [{"to": "b", "rtt": 7}]}."""
    if is_header(list(records[0])):  # the records are items themselves, with coordinates or with two ends
        return None
    for member in lists:
        listed = [
            (record, each) for record in records if isinstance(record.get(member), list) for each in record[member]
        ]
        if not listed or not all(isinstance(each, dict) for _, each in listed):
            continue
        for source, target in itertools.product(*(_text_keys(each) for each in listed[0])):
            sources, targets = [each.get(source) for each, _ in listed], [each.get(target) for _, each in listed]
            known = {*map(as_name, (record.get(source) for record in records))}
            if len(known) == len(records) and len(known.intersection(map(as_name, targets))) > 1:
                rest = ({key: value for key, value in each.items() if key != target} for _, each in listed)
                rows = zip(sources, targets, rest, strict=True)
                table = _of_items([{**each, "source": u, "target": v} for u, v, each in rows], None)
                table.note(f"pairs from {source[:40]!r} to each {target[:40]!r} in {member[:40]!r}")
                return table
    return None


def _text_keys(record: dict[str, Any]) -> list[str]:
    return [key for key, value in record.items() if isinstance(value, str)][:8]


def _of_rows(rows: list[list[Any]], header: list[str] | None, names: Sequence[Any] | None) -> Table:
    width = len(header) if header else len(rows[0]) if rows else 0
    lengths = [len(row) for row in rows]
    if header is None and (padded := _padded_triangle(rows, lengths)):
        rows, width = padded, len(padded)
    elif (odd := next((at for at, length in enumerate(lengths) if length != width), None)) is not None:
        raise InputError(f"Row {odd} of the JSON has {lengths[odd]:,} values, not {width:,}. Correct or remove it.")
    READ_LIMITS.check_width(width)
    return _table([list(column) for column in zip(*rows, strict=True)], header, names)


def _padded_triangle(rows: list[list[Any]], lengths: list[int]) -> list[list[Any]] | None:
    """A ragged triangle, with or without its diagonal, as a square with an empty half."""
    n = len(rows)
    if n < 3 or lengths[0] > 1 < lengths[-1] or sorted(lengths) not in ([*range(n)], [*range(1, n + 1)]):
        return None
    if lengths not in (sorted(lengths), sorted(lengths, reverse=True)):
        return None
    lower = lengths[0] < lengths[-1]
    if min(lengths) and any(row[-1 if lower else 0] != 0 for row in rows):  # no diagonal, and no row for its end
        rows, n = [[], *rows] if lower else [*rows, []], n + 1
    if not all(rows):
        rows = [[*row, 0] if lower else [0, *row] for row in rows]
    return [row + [None] * (n - len(row)) if lower else [None] * (n - len(row)) + row for row in rows]


def _of_lists(data: dict[str, list[Any]], orient: str | None) -> Table:
    keys, lists = list(data), list(data.values())
    cells = [cell for each in lists for cell in each]
    is_even = len(set(map(len, lists))) == 1
    names_members = any(isinstance(cell, str | int) and str(cell) in data for cell in cells)
    are_ends = all(isinstance(cell, str) or (type(cell) is int and not is_even) for cell in cells)
    if orient is None and names_members and are_ends and not is_header(keys):  # each vertex with its neighbours
        arcs = [[key, as_name(end)] for key, ends in data.items() for end in ends]
        return _of_rows(arcs, ["source", "target"], None)
    if orient is None:
        if is_header(keys) or any(each and all(isinstance(cell, str | list) for cell in each) for each in lists):
            orient = "columns"
        elif len(lists[0]) <= _USUAL_DIMENSIONS < len(keys) or len(lists[0]) == len(keys) or not is_even:
            orient = "index"
        else:
            raise _which_way()
    if orient == "index":
        return _of_items(lists, keys)
    if not is_even:
        raise InputError("The columns of the JSON differ in length. Give each a value for every row.")
    return _of_items([dict(zip(keys, row, strict=True)) for row in zip(*lists, strict=True)], None)


def _of_objects(data: dict[str, dict[str, Any]], orient: str | None) -> Table:
    outer, inner = list(data), list(dict.fromkeys(key for member in data.values() for key in member))
    if orient is None:
        by_member = [{isinstance(cell, str) for cell in member.values()} for member in data.values()]
        is_nested = any(isinstance(cell, dict | list) for cell in data[outer[0]].values())
        if is_header(outer) or all(map(str.isdigit, inner)) or ({True} in by_member and {False} in by_member):
            orient = "columns"
        elif is_header(inner) or all(map(str.isdigit, outer)) or {True, False} in by_member or is_nested:
            orient = "index"
        elif set(outer) != set(inner):
            raise _which_way()
    if orient == "columns":
        rows: dict[str, dict[str, Any]] = {key: {} for key in inner}
        for column, member in data.items():
            for key, cell in member.items():
                rows[key][column] = cell
        data = rows
    return _of_items(list(data.values()), None if list(data) == [*map(str, range(len(data)))] else list(data))


def _which_way() -> InputError:
    return InputError(
        "Each member of the JSON could be an item or a column. "
        "Give --format json:orient=index or --format json:orient=columns"
    )


def _flattened(record: dict[str, Any], prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
    """A record's values, those of inner objects under dotted keys and those of lists of numbers one by one.

    Other lists, and objects that lie too deep, are passed on whole.
    """
    for key, value in record.items():
        if isinstance(value, dict):
            if "type" in value and "coordinates" in value:
                yield prefix + key, json.dumps({"type": value["type"], "coordinates": value["coordinates"]})
            elif depth < _DEEPEST_MEMBER:
                yield from _flattened(value, f"{prefix}{key}.", depth + 1)
            elif value:
                yield prefix + key, value
        elif not isinstance(value, list):
            yield prefix + key, value
        elif [*map(type, value)] in ([int, str], [float, str]) and parse_number(value[1]) is not None:
            # A sample as Prometheus writes one: a time stamp, and a number in quotes.
            yield from ((f"{prefix}{key}_timestamp", value[0]), (prefix + key, value[1]))
        elif value and all(type(each) in (int, float) for each in value):
            # kept as one cell, so that the user is asked if it may be degrees
            if len(value) == 2 and _PLACE.search(key):
                yield prefix + key, f"({value[0]!r}, {value[1]!r})"
            else:
                yield from ((f"{prefix}{key}_{at}", each) for at, each in enumerate(value))
        elif value:
            yield prefix + key, value


def _table(columns: list[list[Any]], header: list[str] | None, names: Sequence[Any] | None) -> _JsonTable:
    arrays = [_array(column) for column in columns]
    if names is None or not arrays:
        return _JsonTable("JSON", arrays, header)
    labels = np.array([*map(as_name, names)], dtype=object)
    return _JsonTable("JSON", [*arrays, labels], header and [*header, ""], len(arrays))


def _array(cells: list[Any]) -> NDArray[Any]:
    kinds = set(map(type, cells))
    if kinds <= {int, float} and all(abs(cell) < 2**53 for cell in cells):
        return np.array(cells)
    return np.array([as_name(cell) for cell in cells], dtype=object)
