"""What a column's header says about its role."""

import re
from collections.abc import Sequence

_ROLES = {
    "lat": "lat latitude latitud breitengrad",
    "lon": "lon lng long longitude longitud längengrad",
    "x": "x xcoord xpos easting",
    "y": "y ycoord ypos northing",
    "z": "z zcoord zpos",
    "source": "source src from u tail origin start node1 fromnodeid",
    "target": "target tgt dst dest destination to v head end node2 tonodeid",
    "length": "weight length len distance dist cost w latency rtt",
    "name": "name label title word words text string",
    "id": "id index idx no nr key code uid uuid fid gid objectid row node vertex iata icao zip zipcode postcode",
}
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in words.split()}
_UNIT = re.compile(r"\(.*?\)|\[.*?\]")
_WORD = re.compile(r"[A-Z]+(?![^\W\dA-Z_])\d*|[^\W_][^\WA-Z_]*")
_LONGEST_HEADER = 200

# Short words that name a role only as a whole header: `u`, but not `u_wind`.
_ALONE = re.compile("u|v|w|no|nr|row|key|head|tail|start|end|node|vertex|words?|text|string|title")


def _words(header: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(_UNIT.sub(" ", header[:_LONGEST_HEADER]))]


def exact_role(header: str) -> str | None:
    """The role that the whole header names, apart from case, punctuation and a unit in brackets."""
    return _ROLE_OF.get("".join(_words(header)))


def with_role(header: Sequence[str] | None, role: str) -> list[int]:
    """The columns that may have a role: those named for it, else those like `stop_lat` that mention it."""
    cells = list(enumerate(header or ()))
    return [column for column, cell in cells if exact_role(cell) == role] or [
        column for column, cell in cells if mentions(cell, role)
    ]


def mentions(header: str, role: str) -> bool:
    """Whether the header, or one of its words, names a role."""
    words = _words(header)
    if role in ("name", "id"):
        words = words[-1:]  # `station_id` is an id, and `id_score` is not
    elif role in ("lat", "lon"):
        words = [word.rstrip("0123456789") for word in words]
    return exact_role(header) == role or any(_ROLE_OF.get(w) == role and not _ALONE.fullmatch(w) for w in words)


def is_header(cells: Sequence[str]) -> bool:
    """Whether a row names a pair of columns that we know: x and y, lat and lon, or source and target."""
    roles = {exact_role(cell) for cell in cells if not cell[-2:].isdigit()}  # most rows are numbers
    return {"x", "y"} <= roles or {"lat", "lon"} <= roles or {"source", "target"} <= roles
