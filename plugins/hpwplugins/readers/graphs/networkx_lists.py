"""Edge lists as NetworkX writes them: `a b {'length': 2.5}`."""

import re

from hpwcore import READ_LIMITS, InputError
from hpwplugins.readers.text.cell_rows import Found, Row

_VERTEX = r"\([^()]*+\)|[^\s,;{]++"
_LINE = re.compile(rf"({_VERTEX})[ \t,;]({_VERTEX})[ \t,;]\{{((?:['\"].*)?)\}}")
# A key, then a quoted, wrapped, bracketed or bare value.
_ATTRIBUTE = re.compile(
    r"""['"]([^'"]*+)['"]: (?:'([^']*+)'|"([^"]*+)"|np\.\w++\('?([^)']*+)'?\)|([\[({<][^\])}>]*+.?)|([^,]*+))"""
)


def is_networkx_list(head: str) -> bool:
    """Whether a text starts as such a list."""
    lines = (line.strip() for line in head.split("\n", 20)[:20])
    return _LINE.fullmatch(next((line for line in lines if line and line[0] != "#"), "")) is not None


def find_networkx_list(text: str) -> Found:
    """The list as a table with a column for `weight`, else for `length`, else for every attribute."""
    edges = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line[0] == "#":
            continue
        if not (found := _LINE.fullmatch(line)):
            raise InputError(f"Line {number} should hold two vertices and {{...}}, not {line[:60]!r}. Correct it.")
        edges.append((number, found[1], found[2], {key: "".join(rest) for key, *rest in _ATTRIBUTE.findall(found[3])}))
    keys = list(dict.fromkeys(key for *_, attributes in edges for key in attributes))
    READ_LIMITS.check_unpacked(8 * len(keys) * len(edges), len(text), "keep only the lengths")
    keys = next(([usual] for usual in ("weight", "length") if usual in keys), keys)
    rows = [Row(number, [u, v, *(attributes.get(key, "") for key in keys)]) for number, u, v, attributes in edges]
    return Found(["source", "target", *keys], rows, [])
