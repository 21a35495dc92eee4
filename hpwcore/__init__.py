"""Sparse networks with local routing and a proven stretch."""

from hpwcore._version import __version__
from hpwcore.dataset import Dataset
from hpwcore.errors import (
    BackendError,
    BudgetError,
    FormatError,
    HpwError,
    InputError,
    MissingExtraError,
    NotAMetricError,
    PluginError,
    import_extra,
)
from hpwcore.hookspecs import API_VERSION, Backend, hookimpl
from hpwcore.registry import Registry, default_registry
from hpwcore.spec import BackendRecord

__all__ = [
    "API_VERSION",
    "Backend",
    "BackendError",
    "BackendRecord",
    "BudgetError",
    "Dataset",
    "FormatError",
    "HpwError",
    "InputError",
    "MissingExtraError",
    "NotAMetricError",
    "PluginError",
    "Registry",
    "__version__",
    "default_registry",
    "hookimpl",
    "import_extra",
]
