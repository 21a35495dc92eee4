"""Finds backends by name. Nothing is loaded until it is needed, and no plugin can hurt another."""

import functools
import importlib
import inspect
import itertools
import os
import threading
from collections.abc import Callable, Iterable
from pathlib import Path
from types import ModuleType
from typing import Any

import attrs

from hpwcore.errors import BackendError, HpwError, PluginError
from hpwcore.plugin.discovery import FAILURES, collect, describe, installed_plugins, suggest
from hpwcore.plugin.files import import_file
from hpwcore.plugin.hookspecs import HOOKS, Backend
from hpwcore.plugin.spec import BUILT_IN, BackendRecord, Default, parse_spec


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
        self._providers: dict[str, object] = {}
        self._offers: list[Offer] = []
        self._problems: list[PluginProblem] = []
        self._lock = threading.RLock()
        for plugin in [plugins] if isinstance(plugins, str | os.PathLike | ModuleType) else plugins:
            self.register(plugin)

    def register(self, plugin: object, name: str | None = None) -> None:
        """Add a module, an object with hooks, or the path of a one-file plugin.

        Its provider is `name`, by default the module's, the class's or the file's. Registering a file again
        picks up edits. A plugin that fails is listed in `problems`; only a path that does not exist raises.
        """
        self._load_entry_points()
        if isinstance(plugin, str | os.PathLike):
            path = Path(plugin).resolve()
            if not path.is_file():
                raise BackendError(f"There is no plugin file {os.fspath(plugin)}. Give the path of a .py file.")
            plugin = path
            self._add(name or path.stem, path, None, lambda: import_file(path))
        else:
            self._add(name or getattr(plugin, "__name__", type(plugin).__name__), plugin, None, lambda: plugin)
        self._registered.append((plugin, name))

    @property
    def problems(self) -> list[PluginProblem]:
        """Plugins that failed to load, misspelt hooks, and the like."""
        self._load_entry_points()
        return list(self._problems)

    def offers(self, kind: str | None = None) -> list[Offer]:
        """Every backend, or every one of a kind. A kind is its hook's name in the singular, such as `"metric"`.

        The first look-up imports the installed plugins. Any other kind raises `BackendError`.
        """
        if kind is not None and kind not in HOOKS:
            raise BackendError(f"There is no kind of backend {kind!r}. Choose from: {', '.join(HOOKS)}.")
        self._load_entry_points()
        return [offer for offer in self._offers if kind in (None, offer.kind)]

    def names(self, kind: str) -> list[str]:
        """The names of one kind's backends, sorted."""
        return sorted({offer.backend.name for offer in self.offers(kind)})

    def find(self, kind: str, name: str) -> Offer:
        """The one backend called `name`, or `provider/name`.

        Raises:
            BackendError: If there is none, or two providers use the name.
        """
        found = [offer for offer in self.offers(kind) if name in (offer.backend.name, offer.qualified_name)]
        if isinstance(name, Default):
            found = [offer for offer in found if offer.provider == BUILT_IN] or found
        if not found:
            raise self._unknown(kind, name)
        if len(found) > 1:
            providers = " and ".join(offer.provider for offer in found)
            spellings = dict.fromkeys(offer.qualified_name for offer in found)
            remedy = f"Ask for {' or '.join(spellings)}" if len(spellings) > 1 else "Rename one in that plugin"
            raise BackendError(f"The {kind} {name!r} is provided by {providers}. {remedy}.")
        return found[0]

    def create(self, kind: str, spec: str) -> tuple[Any, BackendRecord]:
        """Make the backend that `"name:key=value"` describes, with a record of where it came from.

        Raises:
            BackendError: If the name is unknown or ambiguous, or the options are wrong.
            PluginError: If the backend's code fails to import or to start.
        """
        name, options = parse_spec(spec)
        offer = self.find(kind, Default(name) if isinstance(spec, Default) else name)
        record = BackendRecord(offer.backend.name, options, offer.provider, offer.version)
        return _instantiate(offer, spec, options), record

    def __reduce__(self) -> tuple[Any, ...]:
        # Modules do not pickle, so a copy is made by registering the same sources again.
        sources = [
            (_ModuleName(plugin.__name__) if isinstance(plugin, ModuleType) else plugin, name)
            for plugin, name in self._registered
        ]
        return _restore, (sources, self._blocked, self._entry_points)

    def _unknown(self, kind: str, name: str) -> BackendError:
        offers = self.offers(kind)
        names = [offer.qualified_name for offer in offers] if "/" in name else self.names(kind)
        failures = "".join(f" Plugin {problem.provider}: {problem.message}" for problem in self._problems)
        blocked = f" Blocked plugins: {', '.join(sorted(self._blocked))}." if self._blocked else ""
        return BackendError(
            f"Unknown {kind} {name!r}.{suggest(name, names)} "
            f"Choose from: {', '.join(names) or 'nothing, as no plugin provides one'}.{failures}{blocked}"
        )

    def _load_entry_points(self) -> None:
        with self._lock:
            if not self._entry_points_pending:
                return
            # Cleared first, as a plugin may use the registry while it is being imported.
            self._entry_points_pending = False
            try:
                entries, damaged = installed_plugins()
                for entry in entries:
                    self._add(entry.name, entry.value, entry.dist.version if entry.dist else None, entry.load)
            except KeyboardInterrupt:
                self._entry_points_pending = True
                raise
            self._problems += itertools.starmap(PluginProblem, damaged.items())

    def _add(self, provider: str, source: object, version: str | None, load: Callable[[], object]) -> None:
        if provider in self._blocked:
            return
        try:
            plugin = load()
            version = version or getattr(plugin, "__version__", None)
            backends, complaints = collect(plugin)
        except FAILURES as error:
            backends, complaints = [], [f"failed to load ({describe(error)})."]
        with self._lock:
            provider = self._claim(provider, source)
            self._offers = [offer for offer in self._offers if offer.provider != provider]
            self._offers += [Offer(*each, provider, None if version is None else str(version)) for each in backends]
            self._problems = [problem for problem in self._problems if problem.provider != provider]
            self._problems += [PluginProblem(provider, complaint) for complaint in complaints]

    def _claim(self, provider: str, source: object) -> str:
        """The provider's name or, if another plugin has it, the name with a number."""
        spellings = itertools.chain([provider], (f"{provider}-{number}" for number in itertools.count(2)))
        return next(name for name in spellings if self._providers.setdefault(name, source) == source)


@functools.cache
def default_registry() -> Registry:
    """The registry of installed plugins that is used when you pass none."""
    return Registry()


# Reading one file starts every reader, and finding their signatures would take longer than the reading.
_class_signature = functools.lru_cache(256)(inspect.signature)


def _instantiate(offer: Offer, spec: str, options: dict[str, Any]) -> Any:
    culprit = f"The {offer.kind} {offer.backend.name!r} of plugin {offer.provider}"
    try:
        factory = offer.backend.load()
        signature = _class_signature(factory) if isinstance(factory, type) else inspect.signature(factory)
    except FAILURES as error:
        raise PluginError(f"{culprit} failed to load ({describe(error)}). Repair or reinstall it.") from error
    try:
        signature.bind(**options)
        return factory(**options)
    except HpwError:
        raise
    except FAILURES as error:
        if not (isinstance(error, TypeError | ValueError) and (options or signature.parameters)):
            raise PluginError(f"{culprit} failed to start ({describe(error)}). Repair it.") from error
        reason = error.args[0] if error.args else type(error).__name__
        allowed = ", ".join(signature.parameters) or "none"
        raise BackendError(f"Bad options in {offer.kind} {spec!r}: {reason}. Its options: {allowed}.") from error


class _ModuleName(str):
    """Stands for a module in a pickled registry."""


def _restore(sources: list[tuple[object, str | None]], blocked: frozenset[str], entry_points: bool) -> Registry:
    registry = Registry(blocked=blocked, entry_points=entry_points)
    for plugin, name in sources:
        registry.register(importlib.import_module(plugin) if isinstance(plugin, _ModuleName) else plugin, name)
    return registry
