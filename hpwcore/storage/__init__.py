"""The .hpw file: one network as plain arrays and JSON. docs/format.md specifies it."""

from hpwcore.storage.binding import attach_metric
from hpwcore.storage.container import FORMAT_VERSION
from hpwcore.storage.loading import load
from hpwcore.storage.mapped import SavedNetwork, open_network
from hpwcore.storage.routers import RouterWarning
from hpwcore.storage.saving import save

__all__ = ["FORMAT_VERSION", "RouterWarning", "SavedNetwork", "attach_metric", "load", "open_network", "save"]
