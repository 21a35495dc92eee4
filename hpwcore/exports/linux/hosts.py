"""The hosts file: each host's address, subnets and rules and, for WireGuard, its endpoint and public key."""

import contextlib
import difflib
import inspect
import ipaddress
import itertools
import os
import re
import unicodedata
import warnings
from collections.abc import Collection, Iterator, Sequence
from typing import Any, TypeVar, cast

import attrs

from hpwcore._util.atomic import FilePath, as_path
from hpwcore.errors import InputError
from hpwcore.exports.linux.fields import PARSERS, WITH_PORT, Address, Prefix, endpoint_address
from hpwcore.reading.cells.cells import quoted
from hpwcore.reading.dispatch import open_with_reader
from hpwcore.reading.tables.table import Table
from hpwcore.registry import default_registry

_Row = TypeVar("_Row")

# Each column's headers, without case or punctuation. The first that a file has is taken.
_HEADERS = {
    "name": ("name", "host", "hostname"),
    "address": ("address", "ipaddress", "addr", "ip"),
    "endpoint": ("endpoint",),
    "public_key": ("publickey", "pubkey"),
    "subnets": ("subnets", "subnet"),
    "transit": ("transit",),
    "max_links": ("maxlinks", "maxdegree"),
    "mtu": ("mtu",),
    "link_port": ("linkport",),
}
_RULE_COLUMNS = {"transit": "no_transit", "max_links": "max_degree", "endpoint": "forbidden"}
_MOST_LISTED = 5


@attrs.frozen
class Host:
    """One row of the file. All but `name` is checked, and safe to write into a command or a configuration.

    Attributes:
        address_range: The range that the address's prefix gives; without a prefix, the address alone.
        endpoint: What stands before the port in WireGuard's `Endpoint`; None for a host that others cannot reach.
        public_key: None throughout a file that is not for WireGuard.
        subnets: The networks behind this host.
        transit: Whether it may forward between other hosts.
        link_port: The port on which other hosts listen for this one, if the file sets it.
    """

    name: str
    address: Address
    address_range: Prefix
    endpoint: str | None = None
    public_key: str | None = None
    subnets: tuple[Prefix, ...] = ()
    transit: bool = True
    max_links: int | None = None
    mtu: int | None = None
    link_port: int | None = None

    @property
    def prefixes(self) -> list[Prefix]:
        """All that is routed to this host: its address, and then its subnets."""
        return [ipaddress.ip_network(self.address), *self.subnets]


def read_hosts(path: FilePath, names: Sequence[str]) -> list[Host]:
    """The hosts with these names, in their order, and then any others that the file lists."""
    with _rows_of(path, ("name", "address")) as rows:
        first = next(iter(rows.values()))
        if ("endpoint" in first) != ("public_key" in first):
            lacking = "public_key" if "endpoint" in first else "endpoint"
            warnings.warn(f"The hosts file has no column {lacking}, so no WireGuard files are written.", stacklevel=2)
            rows = {place: _without(cells, "endpoint", "public_key") for place, cells in rows.items()}
        _warn_of_ports(rows)
        hosts = {place: _host(place, cells) for place, cells in rows.items()}
        _require_distinct(hosts)
        _require_one_version(hosts)
        _require_no_overlap(hosts)
        by_name = {host.name: host for host in hosts.values()}
        named = [attrs.evolve(host, name=name) for name, host in zip(names, _take(by_name, names), strict=True)]
        return [*named, *by_name.values()]


def host_rules(path: FilePath, names: Sequence[str]) -> dict[str, Any]:
    """A hosts file's rules for the hosts with these names, as the options of `build`, with hosts as row numbers.

    `no_transit` comes from the column `transit`, `max_degree` from `max_links`, and `forbidden` is the group of
    hosts whose `endpoint` is empty, since no two of them can reach each other. An option is left out if the file
    lacks its column. Only the column `name` is required, so a mesh can be planned before it has addresses or keys.

    Raises:
        InputError: If a host is missing or repeated, or one of those cells is bad.
    """
    with _rows_of(path, ("name",)) as rows:
        by_name = {_as_read(cells["name"]): _parsed(place, cells, _RULE_COLUMNS) for place, cells in rows.items()}
        hosts = list(enumerate(_take(by_name, names)))
    hidden = [row for row, host in hosts if host.get("endpoint", "") is None]
    rules = {
        "no_transit": [row for row, host in hosts if not host.get("transit", True)],
        "max_degree": {row: host["max_links"] for row, host in hosts if host.get("max_links")},
        "forbidden": [hidden] if len(hidden) > 1 else [],
    }
    return {option: rules[option] for column, option in _RULE_COLUMNS.items() if column in hosts[0][1]}


@contextlib.contextmanager
def _rows_of(path: FilePath, required: Sequence[str]) -> Iterator[dict[str, dict[str, str]]]:
    """The known cells of each host, by its place in the file. An error in the block gets the file's name in front."""
    file = os.fspath(path) if path == "-" else os.fspath(as_path(path))
    try:
        source, reader = open_with_reader(file, None, default_registry())
        if not callable(reader.table):
            reader, _ = default_registry().create("reader", "csv")
        table = reader.table(source)
        # A reader takes the last row of words above a column of numbers for the header, but that may be a host.
        if _header_row(table, required) is None and "header" in inspect.signature(type(reader)).parameters:
            table = cast(Any, type(reader))(header=False).table(source)
        yield _rows(table, required)
    except InputError as error:
        raise InputError(f"{file}: {error}") from error


def _header_row(table: Table, required: Sequence[str]) -> int | None:
    """Which row names the required columns: 0 for the table's own header, and 1 for its first row."""
    tops = [table.header or [], *table.sample]
    return next((at for at, cells in enumerate(tops) if set(required) <= _columns(cells).keys()), None)


def _rows(table: Table, required: Sequence[str]) -> dict[str, dict[str, str]]:
    if (at := _header_row(table, required)) is None:
        raise InputError(
            f"There is no header with the column{'s' if len(required) > 1 else ''} {' and '.join(required)}: the "
            f"table starts with {quoted((table.header or table.sample[0])[0])}. Start it with the line name,address "
            "or, for WireGuard, name,address,endpoint,public_key"
        )
    header = [table.header or [], *table.sample][at]
    columns = _columns(header)
    if ignored := [cell for column, cell in enumerate(header) if cell and column not in columns.values()]:
        warnings.warn(
            f"These columns of the hosts file are ignored: {', '.join(map(quoted, ignored))}. "
            f"The known ones are {', '.join(_HEADERS)}.",
            stacklevel=2,
        )
    loaded = table.load([], list(columns.values()))
    cells = [dict(zip(columns, row, strict=True)) for row in zip(*loaded.texts, strict=True)]
    if len(cells) == at:
        raise InputError("There is a header, but no hosts below it. Add a row for each.")
    rows = {loaded.where(row): cells[row] for row in range(at, len(cells))}
    if nameless := next((place for place, row in rows.items() if not row["name"]), None):
        raise InputError(f"At {nameless}, the name is empty. Fill it in, or remove that row.")
    _require_once("name", {place: _as_read(row["name"]) for place, row in rows.items()})
    return rows


def _columns(header: Sequence[str]) -> dict[str, int]:
    keys = [re.sub(r"[\W_]", "", cell).casefold() for cell in header]
    columns = {}
    for column, spellings in _HEADERS.items():
        if key := next((key for key in spellings if key in keys), None):
            if keys.count(key) > 1:
                raise InputError(f"Several columns are called {column}. Keep one.")
            columns[column] = keys.index(key)
    return columns


def _without(cells: dict[str, str], *columns: str) -> dict[str, str]:
    return {column: cell for column, cell in cells.items() if column not in columns}


def _warn_of_ports(rows: dict[str, dict[str, str]]) -> None:
    if ported := next((row for row in rows.values() if WITH_PORT.fullmatch(row.get("endpoint", ""))), None):
        warnings.warn(
            f"The port in an endpoint such as {quoted(ported['endpoint'])} is not used, because every link has a "
            "port of its own. Open the ports in each host's links.csv.",
            stacklevel=2,
        )


def _parsed(place: str, cells: dict[str, str], columns: Collection[str]) -> dict[str, Any]:
    fields = {}
    for column in filter(cells.__contains__, columns):
        try:
            fields[column] = PARSERS[column](cells[column])
        except ValueError as fault:
            raise InputError(f"At {place}, the {column} of {quoted(cells['name'])} {fault}") from None
    return fields


def _host(place: str, cells: dict[str, str]) -> Host:
    fields = _parsed(place, cells, PARSERS)
    address = fields.pop("address")
    return Host(_as_read(cells["name"]), address.ip, address.network, **fields)


def _require_distinct(hosts: dict[str, Host]) -> None:
    _require_once("address", {place: str(host.address) for place, host in hosts.items()})
    _require_once("public_key", {place: host.public_key for place, host in hosts.items() if host.public_key})


def _require_once(column: str, values: dict[str, str]) -> None:
    first: dict[str, str] = {}
    for place, value in values.items():
        if first.setdefault(value, place) != place:
            shown = "" if column == "public_key" else f" {quoted(value)}"
            raise InputError(
                f"The {column}{shown} stands at {first[value]} and again at {place}. "
                f"Give each host one row, and its own {column}."
            )


def _require_one_version(hosts: dict[str, Host]) -> None:
    first_place, version = next((place, host.address.version) for place, host in hosts.items())
    for place, host in hosts.items():
        if host.address.version != version:
            raise InputError(
                f"The address at {first_place} is IPv{version}, and the one at {place} is "
                f"IPv{host.address.version}. Those hosts could not talk to each other: use one kind throughout."
            )
        if other := next((subnet for subnet in host.subnets if subnet.version != version), None):
            raise InputError(
                f"At {place}, the subnet {other} is IPv{other.version}, but the mesh's addresses are IPv{version}. "
                "A mesh carries one kind: use it throughout."
            )


def _require_no_overlap(hosts: dict[str, Host]) -> None:
    """No address or subnet overlaps another, and no endpoint lies in what the mesh routes."""
    # Two prefixes are nested or apart, so after sorting, any overlap shows between neighbours.
    routed = sorted((prefix, place) for place, host in hosts.items() for prefix in host.prefixes)
    for (outer, outer_place), (inner, inner_place) in itertools.pairwise(routed):
        if outer.overlaps(inner):
            raise InputError(
                f"{outer} at {outer_place} overlaps {inner} at {inner_place}, so a packet could be meant for either. "
                "Give addresses and subnets that are all apart."
            )
    covered = {prefix for host in hosts.values() for prefix in (host.address_range, *host.subnets)}
    lengths, version = {prefix.prefixlen for prefix in covered}, routed[0][0].version
    for place, host in hosts.items():
        if (address := endpoint_address(host.endpoint)) is None or address.version != version:
            continue
        if around := covered & {ipaddress.ip_network((address, length), strict=False) for length in lengths}:
            raise InputError(
                f"At {place}, the endpoint {host.endpoint} is also an address in the mesh, in {min(around)}, so its "
                "tunnels would be routed into themselves. Keep endpoints out of the mesh's addresses and subnets."
            )


def _take(by_name: dict[str, _Row], names: Sequence[str]) -> list[_Row]:
    """Remove the rows of these hosts from the file's, and return them in the order of the names."""
    wanted: dict[str, str] = {}
    for name in names:
        if (twin := wanted.get(_as_read(name))) is not None:
            raise InputError(f"No table can tell the hosts {twin!a} and {name!a} apart. Rename one in the network.")
        wanted[_as_read(name)] = name
    if missing := [name for name in wanted if name not in by_name]:
        others = {name.casefold(): name for name in sorted(by_name.keys() - wanted.keys())}
        close = difflib.get_close_matches(missing[0].casefold(), others, n=1)
        more = f" and {len(missing) - _MOST_LISTED:,} more" if len(missing) > _MOST_LISTED else ""
        raise InputError(
            f"There is no row for {', '.join(map(quoted, missing[:_MOST_LISTED]))}{more}. "
            + (f"Is {quoted(others[close[0]])} meant for {quoted(missing[0])}? " if close else "")
            + "Give every host of the network a row, with its name spelt as it is there."
        )
    return [by_name.pop(spelling) for spelling in wanted]


def _as_read(name: str) -> str:
    """A name as it comes out of a table: trimmed, with one spelling for each accented letter."""
    return unicodedata.normalize("NFC", name).strip()
