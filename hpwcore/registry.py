"""Finds backends by name. Nothing is loaded until a name is asked for, and no plugin can hurt another."""

import difflib
import functools
import importlib
import importlib.metadata
import importlib.util
import inspect
import os
import sys
import threading
from collections.abc import Callable, Iterable
from pathlib import Path
from types import ModuleType
from typing import Any

import attrs
import pluggy

from hpwcore import hookspecs
from hpwcore.errors import BackendError, HpwError, PluginError
from hpwcore.hookspecs import API_VERSION, HOOKS, Backend
from hpwcore.spec import BackendRecord, parse_spec


@attrs.frozen
class Offer:
    """A backend, with the plugin that provides it."""

    kind: str
    backend: Backend
    provider: str
    version: str | None

    @property
    def qualified_name(self) -> str:
        """The spelling that stays unique when two providers use one name."""
        return f"{self.provider}/{self.backend.name}"


@attrs.frozen
class PluginProblem:
    """Why a plugin, or one of its hooks, was left out."""

    provider: str
    message: str


class Registry:
    """The backends of the installed plugins, and of any that you `register`.

    `blocked` names providers to leave out, as does the comma-separated variable `HPW_BLOCK_PLUGINS`.
    With `entry_points=False` the registry starts empty, without even the built-in backends.
    """

    def __init__(
        self, plugins: Iterable[object] = (), *, blocked: Iterable[str] = (), entry_points: bool = True
    ) -> None:
        from_environment = os.environ.get("HPW_BLOCK_PLUGINS", "").replace(",", " ").split()
        self._blocked = frozenset([*([blocked] if isinstance(blocked, str) else blocked), *from_environment])
        self._entry_points = entry_points
        self._entry_points_pending = entry_points
        self._registered: list[tuple[object, str | None]] = []
        self._offers: list[Offer] = []
        self._problems: list[PluginProblem] = []
        self._lock = threading.RLock()
        for plugin in plugins:
            self.register(plugin)

    def register(self, plugin: object, name: str | None = None) -> None:
        """Add a module, an object with hooks, or the path of a one-file plugin.

        A plugin that fails is listed in `problems`; only a path that does not exist raises.
        """
        if isinstance(plugin, str | os.PathLike):
            path = Path(plugin).resolve()
            if not path.is_file():
                raise BackendError(f"There is no plugin file {os.fspath(plugin)}. Give the path of a .py file.")
            plugin = path
            self._add(name or path.stem, None, lambda: _import_file(path))
        else:
            self._add(name or getattr(plugin, "__name__", type(plugin).__name__), None, lambda: plugin)
        self._registered.append((plugin, name))

    @property
    def problems(self) -> list[PluginProblem]:
        """Plugins that failed to load, misspelt hooks, and the like."""
        self._load_entry_points()
        return list(self._problems)

    def offers(self, kind: str | None = None) -> list[Offer]:
        """Every backend, or every one of a kind: metric, tree, chooser, builder, router, reader, baseline."""
        if kind is not None and kind not in HOOKS:
            raise BackendError(f"There is no kind of backend {kind!r}. Choose from: {', '.join(HOOKS)}.")
        self._load_entry_points()
        return [offer for offer in self._offers if kind in (None, offer.kind)]

    def names(self, kind: str) -> list[str]:
        """The names of one kind's backends, sorted."""
        return sorted({offer.backend.name for offer in self.offers(kind)})

    def find(self, kind: str, name: str) -> Offer:
        """The one backend called `name`, or `provider/name`."""
        found = [offer for offer in self.offers(kind) if name in (offer.backend.name, offer.qualified_name)]
        if len(found) > 1:
            providers = " and ".join(offer.provider for offer in found)
            spellings = " or ".join(offer.qualified_name for offer in found)
            raise BackendError(f"The {kind} {name!r} is provided by {providers}. Ask for {spellings}.")
        if not found:
            names = self.names(kind)
            failures = "".join(f" Plugin {p.provider}: {p.message}" for p in self._problems)
            raise BackendError(
                f"Unknown {kind} {name!r}.{_suggest(name, names)} "
                f"Choose from: {', '.join(names) or 'nothing, as no plugin provides one'}.{failures}"
            )
        return found[0]

    def create(self, kind: str, spec: str) -> tuple[Any, BackendRecord]:
        """Make the backend that `"name:key=value"` describes, with a record of where it came from."""
        name, options = parse_spec(spec)
        offer = self.find(kind, name)
        try:
            factory = offer.backend.load()
            signature = inspect.signature(factory)
        except Exception as error:
            raise PluginError(
                f"The {kind} {name!r} of plugin {offer.provider} failed to load ({_describe(error)}). "
                "Repair or reinstall that plugin."
            ) from error
        try:
            signature.bind(**options)
            backend = factory(**options)
        except HpwError:
            raise
        except (TypeError, ValueError) as error:
            reason = error.args[0] if error.args else type(error).__name__
            allowed = ", ".join(signature.parameters) or "none"
            raise BackendError(f"Bad options in {kind} {spec!r}: {reason}. Its options: {allowed}.") from error
        return backend, BackendRecord(offer.backend.name, options, offer.provider, offer.version)

    def __reduce__(self) -> tuple[Any, ...]:
        # Modules do not pickle, so a copy is made by registering the same sources again.
        sources = [
            (_ModuleName(plugin.__name__) if isinstance(plugin, ModuleType) else plugin, name)
            for plugin, name in self._registered
        ]
        return _restore, (sources, self._blocked, self._entry_points)

    def _load_entry_points(self) -> None:
        with self._lock:
            if not self._entry_points_pending:
                return
            self._entry_points_pending = False
            for entry in sorted(importlib.metadata.entry_points(group="hpwcore"), key=lambda e: e.name):
                self._add(entry.name, entry.dist.version if entry.dist else None, entry.load)

    def _add(self, provider: str, version: str | None, load: Callable[[], object]) -> None:
        if provider in self._blocked:
            return
        try:
            plugin = load()
            offers, complaints = _collect(plugin, provider, version or getattr(plugin, "__version__", None))
        except (Exception, SystemExit) as error:
            offers, complaints = [], [f"failed to load ({_describe(error)})."]
        with self._lock:
            taken = {(offer.kind, offer.qualified_name) for offer in self._offers}
            for offer in offers:
                if (offer.kind, offer.qualified_name) in taken:
                    complaints.append(f"the {offer.kind} {offer.qualified_name} is given twice; rename one.")
                else:
                    taken.add((offer.kind, offer.qualified_name))
                    self._offers.append(offer)
            self._problems += [PluginProblem(provider, complaint) for complaint in complaints]


@functools.cache
def default_registry() -> Registry:
    """The registry of installed plugins that is used when you pass none."""
    return Registry()


def _collect(plugin: object, provider: str, version: str | None) -> tuple[list[Offer], list[str]]:
    """Call one plugin's hooks, on a manager of its own so that its failure stays its own."""
    wanted = getattr(plugin, "HPW_API_VERSION", API_VERSION)
    if wanted != API_VERSION:
        return [], [f"it needs plugin API {wanted!r} and this is API {API_VERSION}; upgrade the older one."]
    manager = pluggy.PluginManager("hpwcore")
    manager.add_hookspecs(hookspecs)
    manager.register(plugin, provider)
    marked = {caller.name for caller in manager.get_hookcallers(plugin) or ()}
    complaints = [
        f"{name} is not a hook.{_suggest(name, HOOKS.values())}" for name in sorted(marked - {*HOOKS.values()})
    ]
    complaints += [
        f"{name} lacks the @hpwcore.hookimpl decorator."
        for name in HOOKS.values()
        if hasattr(plugin, name) and name not in marked
    ]
    offers = []
    for kind, hook in HOOKS.items():
        for yielded in getattr(manager.hook, hook)():
            for backend in [yielded] if isinstance(yielded, Backend) else yielded:
                if isinstance(backend, Backend):
                    offers.append(Offer(kind, backend, provider, version))
                else:
                    complaints.append(f"{hook} gave {backend!r}; yield hpwcore.Backend(name, factory).")
    if not offers and not complaints:
        complaints.append(f"it offers no backend; implement one of {', '.join(HOOKS.values())}.")
    return offers, complaints


def _import_file(path: Path) -> ModuleType:
    # The prefix keeps a plugin called numpy.py from replacing numpy; sys.modules lets its classes pickle.
    name = f"hpw_plugin_{path.stem}"
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise ImportError(f"{path.name} is not a .py file")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


class _ModuleName(str):
    """Stands for a module in a pickled registry."""


def _restore(sources: list[tuple[object, str | None]], blocked: frozenset[str], entry_points: bool) -> Registry:
    registry = Registry(blocked=blocked, entry_points=entry_points)
    for plugin, name in sources:
        registry.register(importlib.import_module(plugin) if isinstance(plugin, _ModuleName) else plugin, name)
    return registry


def _suggest(name: str, choices: Iterable[str]) -> str:
    close = difflib.get_close_matches(name, list(choices), n=1)
    return f" Did you mean {close[0]}?" if close else ""


def _describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"
