"""The .hpw file: one network as plain arrays and JSON. docs/format.md specifies it.

`container` reads and writes the bytes, with their checksums, and `fields` checks the JSON. `saving` turns a network
into a file. `summary` reads a file's metadata, and `parts` the whole network, which `binding` gives its metric again
and `routers` its router. `mapped` answers single routes without reading the whole file.

Compiled code checks no bounds, so everything that comes from a file is checked before it is used.
"""

from hpwcore.errors import RouterWarning
from hpwcore.storage.container import FORMAT_VERSION

__all__ = ["FORMAT_VERSION", "RouterWarning"]
