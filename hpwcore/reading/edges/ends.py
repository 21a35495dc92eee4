"""Finds the two columns of a table that hold the ends of edges."""

import contextlib
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence

import attrs

from hpwcore.errors import InputError
from hpwcore.reading.cells.cells import is_missing, is_number
from hpwcore.reading.cells.headers import exact_role, key_of, mentions, with_role, words_of
from hpwcore.reading.edges.end_positions import end_axes
from hpwcore.reading.edges.end_words import FROM, TO
from hpwcore.reading.edges.id_pairs import likeness_to_edges
from hpwcore.reading.points.positions import axis_sets, every_degree_set
from hpwcore.reading.tables.columns import is_label
from hpwcore.reading.tables.evidence import Strength
from hpwcore.reading.tables.geometry import geometry_columns, pair_columns
from hpwcore.reading.tables.quantities import holds_lengths
from hpwcore.reading.tables.table import Table

_SUFFIXES = [pair.split("/") for pair in ("1/2", "0/1", "/1", "/2", "a/b", "i/j", "u/v", "s/t", "f/t", "o/d", "x/y")]
_OF_VERTICES = re.compile(r"|.*(?:id|node|vertex|station|host|site|stop|city|name|junction|ip)")
_OF_AXES = re.compile(r"[a-fuvxyz]|pc|dim|col|column|coord|axis|feature|feat|var|comp|component|umap|tsne|unnamed")
_DATE_OR_TIME = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{4}|\d\d?:\d\d(?::\d\d)?$")
_OF_EDGES = re.compile(r"\b(?:(?:di)?graph|edges?|edge_?list|arcs|adjacency|a?sym (?:\w*weighted|positive))\b", re.I)
# The points of a sensor network have such words above them too.
_OF_A_GRAPH = re.compile(rf"{_OF_EDGES.pattern}|\b(?:network|links)\b", re.I)
_OF_POINTS = re.compile(r"\b(?:coordinates|positions|points|layout)\b", re.I)
_ALSO_AXES = frozenset({"u", "v", "w", "start", "end"})
_MOST_COLUMNS = 64


@attrs.frozen
class Ends:
    """The columns of the sources and the targets, and the evidence for them."""

    columns: list[int]
    strength: Strength
    reason: str


def find_ends(table: Table, among: Sequence[int] | None = None) -> Ends | None:
    """Find the two end columns by their headers, or else by their cells. `among` restricts the search."""
    if len(table.filled) > _MOST_COLUMNS and not table.header:
        return None
    taken = position_columns(table)
    free = [c for c in (among or table.filled)[:_MOST_COLUMNS] if c not in taken and _may_hold_ids(table, c)]
    return (
        _named(table, free)
        or _shared_names(table, free)
        or _shared_levels(table, free)
        or _shared_numbers(table, free, taken)
    )


def position_sets(table: Table) -> list[Sequence[int]]:
    """The sets of columns that each give a position, or a shape."""
    cells = [[column] for column in (*geometry_columns(table), *pair_columns(table))]
    return [*every_degree_set(table), *axis_sets(table), *cells]


def position_columns(table: Table) -> set[int]:
    """The columns of all `position_sets`, and those that hold the coordinates of a pair's two ends."""
    return {column for each in (*position_sets(table), *end_axes(table)) for column in each}


def paired_columns(table: Table) -> set[int]:
    """The columns that describe one end, and have a twin for the other, such as `src_port` and `dst_port`."""
    return {column for *pair, _, _ in _paired(table, table.filled[:_MOST_COLUMNS]) for column in pair}


def belongs_to_an_end(title: str) -> bool:
    """Whether a header such as `NEAR_X` or `src_lat` is about one end of a pair."""
    words = words_of(title)
    return len(words) > 1 and not {words[0], words[-1]}.isdisjoint([*FROM, *TO])


def _may_hold_ids(table: Table, column: int) -> bool:
    cells = [cell for cell in table.cells(column) if not is_missing(cell)]
    fractional = table.kinds[column] == "number" and table.is_fractional(column)
    return not fractional and not (cells and all(map(_DATE_OR_TIME.match, cells)))


def _named(table: Table, free: list[int]) -> Ends | None:
    def rank(found: tuple[int, int, str, bool]) -> tuple[bool, bool, int]:
        source, target, stem, _ = found
        of_vertices = _OF_VERTICES.fullmatch(stem) is not None or table.kinds[source] == "text"
        return _overlap(table, source, target), of_vertices, len({*table.cells(source), *table.cells(target)})

    header = table.header or []
    for source, target, stem, sure in sorted(_paired(table, free), key=rank, reverse=True):
        columns, reason = [source, target], f"columns {table.titles([source, target])} are named as a pair"
        if all(header[c].lower() in _ALSO_AXES and table.kinds[c] == "number" for c in table.filled):
            shared = likeness_to_edges(table, columns, fewest=2) is not None
            return Ends(columns, Strength.NAMED if shared else Strength.DOUBTFUL, reason)
        if sure or (stem and _OF_VERTICES.fullmatch(stem)) or _share_ids(table, columns):
            return Ends(columns, Strength.NAMED, reason)
    return None


def _paired(table: Table, free: Sequence[int]) -> Iterator[tuple[int, int, str, bool]]:
    """Yield each two columns whose headers make a pair, their common stem, and whether the headers alone suffice."""
    header = table.header or []
    keys = {column: key_of(header[column]) for column in free if header and not header[column].isdigit()}
    froms, tos = ({column: _stems(key, words) for column, key in keys.items()} for words in (FROM, TO))
    sources, targets = ({c for c in keys if mentions(header[c], role)} for role in ("source", "target"))
    for first, second in itertools.permutations(keys, 2):
        stems = froms[first] & tos[second]
        if first in sources and second in targets and "node3" not in keys.values():
            yield first, second, min(stems, default="" if exact_role(header[first]) else keys[first]), True
        elif stems:
            yield first, second, min(stems), keys[first] == "focal"
        elif (keys[first], keys[second]) == ("i", "j") and "k" not in keys.values() and with_role(header, "length"):
            yield first, second, "", False
        elif (stem := _common_stem(keys[first], keys[second])) and not _is_series(stem, keys.values()):
            yield first, second, stem, False


def _is_series(stem: str, keys: Iterable[str]) -> bool:
    """Whether headers with this stem are numbered axes, such as `pc1` and `pc2`, or a series with a third member."""
    return bool(_OF_AXES.fullmatch(stem)) or any(key in (f"{stem}3", f"{stem}c", f"{stem}z") for key in keys)


def _stems(key: str, words: list[str]) -> set[str]:
    return {rest for word in words for rest in (key.removeprefix(word), key.removesuffix(word)) if rest != key}


def _common_stem(first: str, second: str) -> str | None:
    """What two headers such as `station1` and `station2`, or `a_node` and `b_node`, have in common."""
    for one, other in _SUFFIXES:
        for pattern in r"(.+)({})(id|name|)", r"()({})(.{{2,}})":
            found = re.fullmatch(pattern.format(one), first)
            if found and second == found[1] + other + found[3]:
                return found[1] + found[3]
    return None


def _overlap(table: Table, first: int, second: int) -> bool:
    return not ({*table.cells(first)} - {""}).isdisjoint(table.cells(second))


def _share_ids(table: Table, columns: list[int]) -> bool:
    if all(table.kinds[column] == "number" for column in columns):
        return (likeness_to_edges(table, columns, fewest=2, named=True) or 0) >= Strength.DOUBTFUL
    return _share_names(table, *columns)


def _share_names(table: Table, first: int, second: int) -> bool:
    """Whether two columns of text draw on one set of names, and do not just repeat each other."""
    sources, targets = table.cells(first), table.cells(second)
    # A log sorted by its source can have few of them among its first rows.
    if not _overlap(table, first, second) and len({*sources}) <= 3 < len({*targets}) and len(table.filled) < 12:
        with contextlib.suppress(InputError):
            sources, targets = table.load([], [first, second]).texts
    pairs = [pair for pair in zip(sources, targets, strict=True) if pair[0] != pair[1] and all(pair)]
    firsts, seconds = ({pair[side] for pair in pairs if not is_missing(pair[side])} for side in (0, 1))
    return 2 * len(pairs) > len(sources) and len(firsts | seconds) > 2 and not firsts.isdisjoint(seconds)


def _shared_names(table: Table, free: list[int]) -> Ends | None:
    texts = [column for column in free if table.kinds[column] == "text"]
    texts = [column for column in texts if not holds_lengths(table, column)] if len(texts) > 2 else texts
    for pair in itertools.combinations(texts[:8], 2):
        if _share_names(table, *pair):
            # Two bare words a line can also be a list of phrases.
            strength = Strength.SHOWN if table.header or len(table.filled) > 2 else Strength.DOUBTFUL
            reason = f"columns {table.titles(pair)} draw on one set of names"
            return Ends([*pair], Strength.NAMED if _described(table) else strength, reason)
    repeats = not table.header or not all(map(table.is_distinct, texts))
    if len(texts) == 2 and len(table.filled) == 3 and repeats and any(holds_lengths(table, c) for c in table.filled):
        return Ends(texts, Strength.DOUBTFUL, f"columns {table.titles(texts)} hold names, beside one of numbers")
    return None


def _shared_levels(table: Table, free: list[int]) -> Ends | None:
    levels = [column for column in table.levels if column in free]
    if len(levels) == 2 and len(table.filled) == 3 and _share_ids(table, levels):
        return Ends(levels, Strength.NAMED, "the two levels of its index draw on one set of ids")
    return None


def _shared_numbers(table: Table, free: list[int], positions: set[int]) -> Ends | None:
    others = [column for column in table.filled if column not in positions]
    leading = list(itertools.takewhile(lambda column: table.kinds[column] == "number", others))
    if len(leading) > 4 + 2 * bool(table.header):
        return None
    pairs = [[*pair] for pair in itertools.pairwise(leading[:3]) if {*pair} <= {*free}]
    # A first column that numbers the rows comes before the ends.
    if len(pairs) == 2 and table.is_distinct(leading[0]) and (len(leading) > 3 or is_label(table, leading[0])):
        pairs.reverse()
    for pair in pairs:
        if not all(is_number(cell) for cell in (table.sample[0][pair[0]], table.sample[0][pair[1]])):
            continue
        outright = not table.header and _described(table, _OF_EDGES) and min(table.values(pair[0]), default=0) >= 0
        if outright and (_overlap(table, *pair) or likeness_to_edges(table, pair, named=True)):
            return Ends(pair, Strength.NAMED, "the text above describes a graph")
        if strength := likeness_to_edges(table, pair):
            settled = strength == Strength.DOUBTFUL and _described(table)
            reason = f"columns {table.titles(pair)} draw on one set of whole numbers"
            return Ends(pair, Strength.NAMED if settled else strength, reason)
    return None


def _described(table: Table, words: re.Pattern[str] = _OF_A_GRAPH) -> bool:
    """Whether the comments above the table describe a graph."""
    above = " ".join(table.preamble)
    return words.search(above) is not None and _OF_POINTS.search(above) is None
