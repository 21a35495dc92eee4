"""The hooks through which every backend, built in or not, is offered."""

import pkgutil
from collections.abc import Callable, Iterable
from typing import Any

import attrs
import pluggy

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
    """

    name: str = attrs.field(validator=attrs.validators.matches_re(r"[A-Za-z0-9][A-Za-z0-9_.-]*"))
    factory: Callable[..., Any] | str
    summary: str = ""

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


KINDS = ("metric", "tree", "chooser", "builder", "router", "reader", "baseline")
HOOKS = {kind: f"hpw_{kind}s" for kind in KINDS}
