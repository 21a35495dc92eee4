"""Finds the installed plugins and collects their backends. A plugin's failure is returned as text, not raised."""

import difflib
import importlib.metadata
from collections.abc import Iterable
from typing import Any

import pluggy

from hpwcore.plugin import hookspecs
from hpwcore.plugin.hookspecs import API_VERSION, HOOKS, Backend

GROUP = "hpwcore"
FAILURES = Exception, SystemExit
"""What foreign code may raise without ending the program. Ctrl-C is not among them."""


def installed_plugins() -> tuple[list[importlib.metadata.EntryPoint], dict[str, str]]:
    """The entry points of our group, and a complaint for each distribution whose own cannot be read."""
    # importlib.metadata.entry_points() would give up on all distributions at one damaged file.
    found: dict[tuple[str, str], importlib.metadata.EntryPoint] = {}
    damaged = {}
    for distribution in importlib.metadata.distributions():
        try:
            if f"[{GROUP}]" in (distribution.read_text("entry_points.txt") or ""):
                for entry in distribution.entry_points.select(group=GROUP):
                    found.setdefault((entry.name, str(distribution.name)), entry)
        except (OSError, TypeError, ValueError) as error:
            damaged[str(distribution.name)] = f"its entry points cannot be read ({describe(error)}); reinstall it."
    return [found[key] for key in sorted(found)], damaged


def collect(plugin: object) -> tuple[list[tuple[str, Backend]], list[str]]:
    """A plugin's backends, each with its kind, and what is wrong with the plugin."""
    wanted = getattr(plugin, "HPW_API_VERSION", API_VERSION)
    if wanted != API_VERSION:
        return [], [f"it needs plugin API {wanted!r} and this is API {API_VERSION}; upgrade the older one."]
    # Each plugin gets its own manager, so that its failure cannot affect another plugin.
    manager = pluggy.PluginManager(GROUP)
    manager.add_hookspecs(hookspecs)
    manager.register(plugin, "plugin")
    backends, complaints = [], _misnamed_hooks(plugin, manager)
    for kind, hook in HOOKS.items():
        try:
            given = [item for result in getattr(manager.hook, hook)() for item in _listed(result)]
        except FAILURES as error:
            complaints.append(f"{hook} failed ({describe(error)}).")
            continue
        backends += [(kind, item) for item in given if isinstance(item, Backend)]
        complaints += [
            f"{hook} gave {item!r}; yield hpwcore.Backend(name, factory)."
            for item in given
            if not isinstance(item, Backend)
        ]
    if not backends and not complaints:
        complaints.append(f"it offers no backend; implement one of {', '.join(HOOKS.values())}.")
    return backends, complaints


def suggest(name: str, choices: Iterable[str]) -> str:
    """A sentence with the closest of the choices, if one is close."""
    close = difflib.get_close_matches(name, list(choices), n=1)
    return f" Did you mean {close[0]}?" if close else ""


def describe(error: BaseException) -> str:
    """A foreign exception, in a few words."""
    return f"{type(error).__name__}: {error}"


def _misnamed_hooks(plugin: object, manager: pluggy.PluginManager) -> list[str]:
    hooks = set(HOOKS.values())
    marked = {caller.name for caller in manager.get_hookcallers(plugin) or ()}
    meant = {name for name in dir(plugin) if name.startswith("hpw_") and callable(getattr(plugin, name))}
    unmarked = {name for name in meant if manager.parse_hookimpl_opts(plugin, name) is None}
    return [
        f"{name} lacks the @hpwcore.hookimpl decorator."
        if name in hooks
        else f"{name} is not a hook.{suggest(name, hooks)}"
        for name in sorted(unmarked | (marked - hooks))
    ]


def _listed(result: Any) -> Iterable[object]:
    return result if isinstance(result, Iterable) and not isinstance(result, str) else [result]
