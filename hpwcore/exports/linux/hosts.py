"""The hosts file: each host's address and, for WireGuard, its endpoint and public key."""

import difflib
import os
import re
import unicodedata
import warnings
from collections.abc import Iterator, Sequence

import attrs

from hpwcore._util.atomic import FilePath, as_path
from hpwcore.errors import InputError
from hpwcore.exports.linux.fields import PARSERS, WITH_PORT, Address, bracketed
from hpwcore.reading.cells.cells import quoted
from hpwcore.reading.dispatch import open_with_reader
from hpwcore.reading.tables.table import Table
from hpwcore.registry import default_registry

# Each column's headers, without case or punctuation. The first that a file has is taken.
_HEADERS = {
    "name": ("name", "host", "hostname"),
    "address": ("address", "ipaddress", "addr", "ip"),
    "endpoint": ("endpoint",),
    "public_key": ("publickey", "pubkey"),
    "link_port": ("linkport",),
}
_MOST_LISTED = 5


@attrs.frozen
class Host:
    """One row of the file. All but `name` is checked, and safe to write into a command or a configuration.

    Attributes:
        endpoint: What stands before the port in WireGuard's `Endpoint`; None for a host that others cannot reach.
        public_key: None throughout a file that is not for WireGuard.
        link_port: The port on which other hosts listen for this one, if the file sets it.
    """

    name: str
    address: Address
    endpoint: str | None = None
    public_key: str | None = None
    link_port: int | None = None


def read_hosts(path: FilePath, names: Sequence[str]) -> list[Host]:
    """The hosts with these names, in their order, and then any others that the file lists."""
    file = os.fspath(path) if path == "-" else os.fspath(as_path(path))
    try:
        return _in_order(_hosts(_table(file)), names)
    except InputError as error:
        raise InputError(f"{file}: {error}") from error


def _table(file: str) -> Table:
    source, reader = open_with_reader(file, None, default_registry())
    if not callable(reader.table):
        reader, _ = default_registry().create("reader", "csv")
    table: Table = reader.table(source)
    return table


def _hosts(table: Table) -> list[Host]:
    placed: dict[str, Host] = {}
    seen: dict[tuple[str, object], str] = {}
    for place, cells in _rows(table):
        host = placed[place] = _host(place, cells)
        for column in "name", "address", "public_key":
            value = getattr(host, column)
            if value is not None and seen.setdefault((column, value), place) != place:
                shown = "" if column == "public_key" else f" {quoted(cells[column])}"
                raise InputError(
                    f"The {column}{shown} stands at {seen[column, value]} and again at {place}. "
                    f"Give each host one row, and its own {column}."
                )
    first_place, first = next(iter(placed.items()))
    addresses = {bracketed(host.address) for host in placed.values()}
    for place, host in placed.items():
        if host.address.version != first.address.version:
            raise InputError(
                f"The address at {first_place} is IPv{first.address.version}, and the one at {place} is "
                f"IPv{host.address.version}. Those hosts could not talk to each other: use one kind throughout."
            )
        if host.endpoint in addresses:
            raise InputError(
                f"At {place}, the endpoint {host.endpoint} is also an address in the mesh, so its tunnels would be "
                "routed into themselves. Choose the mesh's addresses from a range that nothing else uses."
            )
    return list(placed.values())


def _rows(table: Table) -> Iterator[tuple[str, dict[str, str]]]:
    """The place and the wanted cells of each row. In a table of text alone, the header may be among the rows."""
    tops = [table.header or [], *table.sample]
    at = next((at for at, cells in enumerate(tops) if {"name", "address"} <= _columns(cells).keys()), None)
    if at is None:
        raise InputError(
            f"There is no header with the columns name and address: the table starts with "
            f"{quoted((table.header or table.sample[0])[0])}. Start it with the line name,address "
            "or, for WireGuard, name,address,endpoint,public_key"
        )
    columns = _columns(tops[at])
    if ("endpoint" in columns) != ("public_key" in columns):
        lacking = "public_key" if "endpoint" in columns else "endpoint"
        warnings.warn(f"The hosts file has no column {lacking}, so no WireGuard files are written.", stacklevel=2)
        columns = {column: columns[column] for column in ("name", "address")}
    loaded = table.load([], list(columns.values()))
    rows = [dict(zip(columns, cells, strict=True)) for cells in zip(*loaded.texts, strict=True)]
    if len(rows) == at:
        raise InputError("There is a header, but no hosts below it. Add a row for each.")
    if ported := next((row for row in rows[at:] if WITH_PORT.fullmatch(row.get("endpoint", ""))), None):
        warnings.warn(
            f"The port in an endpoint such as {quoted(ported['endpoint'])} is not used, because every link has a "
            "port of its own. Open the ports in each host's links.csv.",
            stacklevel=2,
        )
    return ((loaded.where(row), rows[row]) for row in range(at, len(rows)))


def _columns(header: Sequence[str]) -> dict[str, int]:
    keys = [re.sub(r"[\W_]", "", cell).casefold() for cell in header]
    columns = {}
    for column, spellings in _HEADERS.items():
        if key := next((key for key in spellings if key in keys), None):
            if keys.count(key) > 1:
                raise InputError(f"Several columns are called {column}. Keep one.")
            columns[column] = keys.index(key)
    return columns


def _host(place: str, cells: dict[str, str]) -> Host:
    if not cells["name"]:
        raise InputError(f"At {place}, the name is empty. Fill it in, or remove that row.")
    fields = {}
    for column in filter(cells.__contains__, PARSERS):
        try:
            fields[column] = PARSERS[column](cells[column])
        except ValueError as fault:
            raise InputError(f"At {place}, the {column} of {quoted(cells['name'])} {fault}") from None
    return Host(_as_read(cells["name"]), **fields)


def _in_order(hosts: list[Host], names: Sequence[str]) -> list[Host]:
    by_name = {host.name: host for host in hosts}
    wanted: dict[str, str] = {}
    for name in names:
        if (twin := wanted.setdefault(_as_read(name), name)) != name:
            raise InputError(f"No table can tell the hosts {twin!a} and {name!a} apart. Rename one in the network.")
    if missing := [name for name in wanted if name not in by_name]:
        others = {name.casefold(): name for name in sorted(by_name.keys() - wanted.keys())}
        close = difflib.get_close_matches(missing[0].casefold(), others, n=1)
        more = f" and {len(missing) - _MOST_LISTED:,} more" * (len(missing) > _MOST_LISTED)
        raise InputError(
            f"There is no row for {', '.join(map(quoted, missing[:_MOST_LISTED]))}{more}. "
            + (f"Is {quoted(others[close[0]])} meant for {quoted(missing[0])}? " if close else "")
            + "Give every host of the network a row, with its name spelt as it is there."
        )
    named = [attrs.evolve(by_name.pop(spelling), name=name) for spelling, name in wanted.items()]
    return [*named, *by_name.values()]


def _as_read(name: str) -> str:
    """A name as it comes out of a table: trimmed, with one spelling for each accented letter."""
    return unicodedata.normalize("NFC", name).strip()
