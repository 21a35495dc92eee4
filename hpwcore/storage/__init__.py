"""The .hpw file: one network as plain arrays and JSON. docs/format.md specifies it."""

from hpwcore.errors import RouterWarning
from hpwcore.storage.container import FORMAT_VERSION

__all__ = ["FORMAT_VERSION", "RouterWarning"]
