"""Infers a column's role, such as latitude, source or name, from its header."""

import functools
import re
import unicodedata
from collections.abc import Sequence

from hpwcore.reading.base.limits import READ_LIMITS
from hpwcore.reading.cells.angle_words import LATITUDE, LONGITUDE

_UNIT = re.compile(r"\(.*?\)|\[.*?\]")
_WORD = re.compile(r"[A-Z]+(?![^\W\dA-Z_])\d*|[^\W_][^\WA-Z_]*")
_LONGEST_HEADER = 200


def folded(text: str) -> str:
    """Only the letters and digits of a text, without case or accents.

    >>> folded("Vĩ độ (°)"), folded("arn-1") == folded("ARN.1")
    ('viđo', True)
    """
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


_ROLES = {
    "lat": f"lat {LATITUDE}",
    "lon": f"lon lng long {LONGITUDE}",
    "x": "x xcoord xpos easting",
    "y": "y ycoord ypos northing",
    "z": "z zcoord zpos",
    "source": "source src from u tail origin start node1 fromnodeid",
    "target": "target tgt dst dest destination to v head end node2 tonodeid",
    "length": "weight length len distance dist cost w latency rtt",
    "address": "address addr ip ipaddress",
    "host": "host hostname",
    "name": "name label title word words text string",
    "id": "id index idx no nr key code uid uuid fid gid objectid osmid geoid row node vertex iata icao zip zipcode "
    "postcode rowid rownames",
}
_ROLE_OF = {folded(word): role for role, words in _ROLES.items() for word in words.split()}
_KNOWN_PAIRS = ({"x", "y"}, {"lat", "lon"}, {"source", "target"}, {"name", "address"}, {"host", "address"})

# Short words that name a role only as a whole header: `u`, but not `u_wind`.
_ALONE = re.compile("u|v|w|no|nr|row|key|head|tail|start|end|node|vertex|words?|text|string|title")
# Words that are long or rare enough to be known inside another: `gpslatitude`, `中心纬度`.
_INSIDE = {
    role: re.compile("|".join(word for word in map(folded, words.split()) if len(word) > 6 or not word.isascii()))
    for role, words in (("lat", LATITUDE), ("lon", LONGITUDE))
}


@functools.lru_cache(maxsize=READ_LIMITS.max_columns)
def words_of(header: str) -> tuple[str, ...]:
    """A header's folded words, without any unit in brackets."""
    return tuple(map(folded, _WORD.findall(_UNIT.sub(" ", header[:_LONGEST_HEADER]))))


def key_of(header: str) -> str:
    """A header's words, run together."""
    return "".join(words_of(header))


def exact_role(header: str) -> str | None:
    """The role that the whole header names, apart from case, accents, punctuation and a unit in brackets."""
    return _ROLE_OF.get(key_of(header))


def with_role(header: Sequence[str] | None, role: str) -> list[int]:
    """The columns whose whole header names a role; failing that, those that mention it, as `stop_lat` does."""
    return list(_with_role(tuple(header or ()), role))


@functools.lru_cache(maxsize=16)  # every reading asks, and an embedding has thousands of columns
def _with_role(header: tuple[str, ...], role: str) -> tuple[int, ...]:
    cells = [(column, cell) for column, cell in enumerate(header) if not cell.isdigit()]
    exact = tuple(column for column, cell in cells if exact_role(cell) == role)
    return exact or tuple(column for column, cell in cells if mentions(cell, role))


def mentions(header: str, role: str) -> bool:
    """Whether the header, or one of its words, names a role."""
    words = words_of(header)
    if role in ("name", "id"):
        words = words[-1:]  # `station_id` is an id, and `id_score` is not
    elif role in _INSIDE:
        words = words_of(re.sub(r"[()\[\]]", " ", header))  # as in `Y (latitude)`
        if _INSIDE[role].search("".join(words).replace("tudinal", "")):
            return True
        words = tuple(word.rstrip("0123456789") for word in words)
    return exact_role(header) == role or any(_ROLE_OF.get(w) == role and not _ALONE.fullmatch(w) for w in words)


def is_header(cells: Sequence[str]) -> bool:
    """Whether a row has the headers of a known pair of columns: x and y, lat and lon, source and target, and so on."""
    roles = {exact_role(cell) for cell in cells if not cell[-2:].isdigit()}  # most rows are numbers
    if "node3" in map(key_of, cells[:5]):  # node1, node2, node3, ... head a matrix, not a source and a target
        roles -= {"source"}
    return any(pair <= roles for pair in _KNOWN_PAIRS)
