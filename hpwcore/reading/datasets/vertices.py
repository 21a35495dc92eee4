"""Numbers the vertices that an edge list names."""

import collections
import itertools
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hpwcore._util.arrays import Longs
from hpwcore.errors import InputError
from hpwcore.reading.cells.cells import parse_number, quoted
from hpwcore.reading.datasets.items import counted, listed

_PADDED = re.compile(r"0[0-9]")
_WHOLE = re.compile(r"[1-9][0-9]{0,30}|0")
_WITH_PORT = re.compile(r"([^:]+|\[.+\]):\d{1,5}")
_ADDRESS = re.compile(r"[\d.]+|.*:.*")
_UNSEEN = re.compile(r"\x1b\[[0-9;]*m|[\u00ad\u200b\u200e\u200f\u2060\ufeff]")


class Vertices(NamedTuple):
    """Each vertex's name, the two vertices of each row, and notes for the description on names that were merged."""

    names: list[str]
    tails: Longs
    heads: Longs
    notes: list[str]


def number_vertices(sources: list[str], targets: list[str], first: Sequence[str] = ()) -> Vertices:
    """Number the vertices, merging different spellings of one name.

    If all names are whole numbers, the vertices are in numeric order. Otherwise the names in `first` come first, and
    the rest follow in order of appearance.
    """
    uses = collections.Counter(itertools.chain.from_iterable(zip(sources, targets, strict=True)))
    notes: list[str] = []
    if (wholes := _as_wholes(uses)) is not None:
        name_of = {label: str(whole) for label, whole in wholes.items()}
        names = [str(whole) for whole in sorted({*wholes.values()})]
    else:
        name_of, notes = _merge_spellings(uses, sources, targets)
        host_of, more = _join_sides({name_of[each] for each in {*sources}}, {name_of[each] for each in {*targets}})
        name_of, notes = {label: host_of.get(name, name) for label, name in name_of.items()}, notes + more
        names = list(dict.fromkeys([*(name_of[label] for label in first if label in name_of), *name_of.values()]))
    number = {name: vertex for vertex, name in enumerate(names)}
    vertex = {label: number[name] for label, name in name_of.items()}
    tails, heads = (np.fromiter(map(vertex.__getitem__, side), np.int64, len(side)) for side in (sources, targets))
    return Vertices(names, tails, heads, notes)


def spelling_key(name: str) -> str:
    """What the spellings of one name share: they may differ in case, width, spacing or a final dot.

    >>> spelling_key("Cor.Example.") == spelling_key("\uff43\uff4f\uff52.example")
    True
    """
    return " ".join(_UNSEEN.sub("", unicodedata.normalize("NFKC", name)).casefold().split()).rstrip(".") or name


def _join_sides(sources: set[str], targets: set[str]) -> tuple[dict[str, str], list[str]]:
    """Match the hosts that one column spells with a domain or a port and the other without.

    This applies only if no source is also a target. Returns the merged name for each spelling, and notes.
    """
    if len(sources | targets) < 3 or not sources.isdisjoint(targets):
        return {}, []
    spellings: dict[str, list[str]] = {}
    for name in sorted(sources | targets):
        host = spelling_key(_without_port(name))
        spellings.setdefault(host if _ADDRESS.fullmatch(host) else host.partition(".")[0], []).append(name)
    shared = [names for names in spellings.values() if sources.intersection(names) and targets.intersection(names)]
    if not shared:
        return {}, ["no source is a target"]
    host_of: dict[str, str] = {}
    for names in shared:
        short, long = sorted((_without_port(name) for name in names[:2]), key=len)
        if len(names) > 2 or not f"{spelling_key(long)}.".startswith(f"{spelling_key(short)}."):
            source, target = (quoted(min(side.intersection(names))) for side in (sources, targets))
            raise InputError(
                f"No source is ever a target, but {source} and {target} differ only in a domain or a port. If they "
                "are one host, spell it alike in both columns; if not, give them different names before the first dot."
            )
        host_of |= dict.fromkeys(names, short)
    merged = [f"{quoted(name)} as {quoted(host)}" for name, host in host_of.items() if name != host]
    return host_of, [f"{counted(len(merged), 'name')} taken without the domain or port: {listed(merged, 2)}"]


def _without_port(name: str) -> str:
    return found[1].strip("[]") if (found := _WITH_PORT.fullmatch(name)) else name


def _as_wholes(labels: collections.Counter[str]) -> dict[str, int] | None:
    wholes = {}
    for label in labels:
        if _WHOLE.fullmatch(label):
            wholes[label] = int(label)
            continue
        value = None if _PADDED.match(label) or "," in label else parse_number(label)
        if value is None or not value.is_integer() or abs(value) >= 2**53:
            return None
        wholes[label] = int(value)
    return wholes


def _merge_spellings(
    uses: collections.Counter[str], sources: list[str], targets: list[str]
) -> tuple[dict[str, str], list[str]]:
    """Each label's name, which is the most used of its spellings."""
    key = {label: spelling_key(label) for label in uses}
    spellings: dict[str, list[str]] = {}
    for label in uses:
        spellings.setdefault(key[label], []).append(label)
    if len(spellings) == len(uses):
        return {label: label for label in uses}, []
    for source, target in zip(sources, targets, strict=True):
        if source != target and key[source] == key[target]:
            note = f"spellings kept apart, since an edge joins {quoted(source)} and {quoted(target)}"
            return {label: label for label in uses}, [note]

    def merit(label: str) -> tuple[bool, int, bool]:
        return label.casefold() == key[label], uses[label], not label.isupper()

    usual = {shared: max(labels, key=merit) for shared, labels in spellings.items()}
    name_of = {label: usual[key[label]] for label in uses}
    merged = [f"{quoted(label)} as {quoted(name)}" for label, name in name_of.items() if label != name]
    return name_of, [f"{counted(len(merged), 'other spelling')} merged: {listed(merged, 4)}"]
