"""`view`: one HTML page that holds a network, and routes messages from its tables."""

import base64
import hashlib
import html
import json
import re
import zlib
from importlib import resources
from typing import Any

import attrs
import numpy as np

from hpwcore._util.atomic import FilePath, as_path, replacing
from hpwcore.errors import InputError
from hpwcore.network import Network
from hpwcore.pictures.contents import page_contents
from hpwcore.pictures.journey import printable, require_network, route_ends, summary
from hpwcore.pictures.page_routing import Arrays
from hpwcore.pictures.themes import DARK, LIGHT, Theme

MAX_PAGE_POINTS = 250_000
"""The most vertices that `view` puts in a page."""
MAX_PAGE_EDGES = 3_000_000
"""The most edges that `view` puts in a page. Its tables may have twice as many entries."""

# They become one module, so each may use what those before it define.
_SCRIPTS = (
    "unpack",
    "network",
    "distances",
    "surfaces",
    "camera",
    "pen",
    "density",
    "names",
    "scene",
    "panel",
    "table",
    "search",
    "main",
)


def view(network: Network, path: FilePath, *, route: tuple[int, int] | None = None, title: str | None = None) -> None:
    """Write a page with pan, zoom and search, on which two clicks route a message. It works offline.

    Args:
        path: The .html file to write.
        route: A source and a target, as row numbers or names, whose route the page opens with.
        title: The page's heading; by default the file's name.
    """
    require_network(network)
    require_page_name(path)
    require_fit(network.n_points, network.n_edges, network.n_entries)
    facts, arrays = page_contents(network)
    facts["summary"] = summary(network)
    facts["route"] = [] if route is None else [network.row_of(end) for end in route_ends(route)]
    page = _page(printable(as_path(path).stem if title is None else str(title)), facts, arrays)
    with replacing(path, "w") as file:
        file.write(page)


def require_page_name(path: FilePath) -> None:
    """Refuse a name that a browser would not open as a page."""
    if as_path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"The viewer is a web page, and {str(path)!r} is not named as one. End the name in .html.")


def require_fit(n_points: int, n_edges: int, n_entries: int = 0) -> None:
    """Refuse a network that a browser would choke on."""
    limits = MAX_PAGE_POINTS, MAX_PAGE_EDGES, 2 * MAX_PAGE_EDGES
    if n_points > limits[0] or n_edges > limits[1] or n_entries > limits[2]:
        raise InputError(
            f"This network is too large for a page: it has {n_points:,} points, {n_edges:,} edges and {n_entries:,} "
            f"table entries, and the limits are {limits[0]:,}, {limits[1]:,} and {limits[2]:,}. Draw it with "
            "`hpw plot`, which takes any size, or build it with a larger stretch or from fewer points."
        )


def _page(title: str, facts: dict[str, Any], arrays: Arrays) -> str:
    style = f":root {{{_variables(LIGHT)}}}\n@media (prefers-color-scheme: dark) {{:root {{{_variables(DARK)}}}}}\n"
    style += _file("viewer.css")
    script = "\n".join(_file(f"{name}.js") for name in _SCRIPTS)
    shapes = [[name, array.dtype.name, array.size] for name, array in arrays.items()]
    listed = json.dumps({**facts, "arrays": shapes}, separators=(",", ":"), allow_nan=False)
    fields = {
        "title": html.escape(title),
        "policy": f"default-src 'none'; script-src {_hash(script)}; style-src {_hash(style)}; img-src data:; "
        "base-uri 'none'; form-action 'none'",
        "style": style,
        "script": script,
        # With no "<" in it, no name can end the element.
        "facts": listed.replace("<", "\\u003c"),
        "arrays": _packed(arrays),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda found: fields[found[1]], _file("viewer.html"))


def _packed(arrays: Arrays) -> str:
    """The arrays, compressed and in base64. Each array's bytes are grouped by significance, which compresses better."""
    little = (np.ascontiguousarray(array, array.dtype.newbyteorder("<")).reshape(-1, 1) for array in arrays.values())
    return base64.b64encode(zlib.compress(b"".join(array.view(np.uint8).T.tobytes() for array in little))).decode()


def _variables(theme: Theme) -> str:
    return "".join(f"--{name}: {color};" for name, color in attrs.asdict(theme).items())


def _hash(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"


def _file(name: str) -> str:
    return (resources.files("hpwcore.pictures") / "page" / name).read_text(encoding="utf-8")
