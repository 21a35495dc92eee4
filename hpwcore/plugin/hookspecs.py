"""The hooks through which every backend, built in or not, is offered."""

import pkgutil
import re
from collections.abc import Callable, Iterable
from typing import Any

import attrs
import pluggy

from hpwcore.errors import BackendError

API_VERSION = 1
"""The plugin API's version. A plugin may state the one it was written for as `HPW_API_VERSION`."""

hookspec = pluggy.HookspecMarker("hpwcore")
hookimpl = pluggy.HookimplMarker("hpwcore")
"""Marks a function as the implementation of the hook whose name it bears."""


@attrs.frozen
class Backend:
    """A named backend, as a hook yields it.

    `factory` is called with the options of `"name:key=value"` as keyword arguments. Given as
    `"module:attribute"`, it is imported only when the backend is used.

    Raises:
        BackendError: If the name has other characters than letters, digits, `-`, `_` and `.`, or the factory
            cannot be called.
    """

    name: str
    factory: Callable[..., Any] | str
    summary: str = attrs.field(default="", converter=str)

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.name, str) or not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]*", self.name):
            raise BackendError(f"{self.name!r} cannot name a backend. Use letters, digits, '-', '_' and '.'.")
        if not (isinstance(self.factory, str) or callable(self.factory)):
            raise BackendError(
                f"The factory of {self.name!r} cannot be called. Give the backend's class, not an object of it."
            )

    def load(self) -> Callable[..., Any]:
        """The factory, imported if need be."""
        return pkgutil.resolve_name(self.factory) if isinstance(self.factory, str) else self.factory


@hookspec
def hpw_metrics() -> Iterable[Backend]:
    """Yield backends whose factories make a `Metric`."""
    return ()


@hookspec
def hpw_trees() -> Iterable[Backend]:
    """Yield backends whose factories make a `HierarchicalTree`."""
    return ()


@hookspec
def hpw_choosers() -> Iterable[Backend]:
    """Yield backends whose factories make a `RepresentativeChooser`."""
    return ()


@hookspec
def hpw_builders() -> Iterable[Backend]:
    """Yield backends whose factories make a `WSPDBuilder`."""
    return ()


@hookspec
def hpw_routers() -> Iterable[Backend]:
    """Yield backends whose factories make a `Router`."""
    return ()


@hookspec
def hpw_readers() -> Iterable[Backend]:
    """Yield backends whose factories make a `Reader`."""
    return ()


@hookspec
def hpw_baselines() -> Iterable[Backend]:
    """Yield backends whose factories make a `Baseline`."""
    return ()


@hookspec
def hpw_planners() -> Iterable[Backend]:
    """Yield backends whose factories make a `Planner`."""
    return ()


@hookspec
def hpw_generators() -> Iterable[Backend]:
    """Yield backends whose factories make a study's data: `factory(n, seed, **options)` returns what `build` takes."""
    return ()


@hookspec
def hpw_measures() -> Iterable[Backend]:
    """Yield backends whose factories make a `Measure`."""
    return ()


KINDS = ("metric", "tree", "chooser", "builder", "router", "reader", "baseline", "planner", "generator", "measure")
HOOKS = {kind: f"hpw_{kind}s" for kind in KINDS}
