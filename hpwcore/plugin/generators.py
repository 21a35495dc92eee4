"""Generators of data. Unlike other backends, a generator is its factory: a function that returns the data."""

import inspect
from collections.abc import Callable
from typing import Any

from hpwcore.errors import PluginError
from hpwcore.plugin.discovery import FAILURES, describe
from hpwcore.plugin.hookspecs import Backend


def load_generator(backend: Backend) -> Callable[..., Any]:
    """A generator's function, imported if need be."""
    try:
        function = backend.load()
        inspect.signature(function)
    except FAILURES as error:
        raise PluginError(
            f"The generator {backend.name!r} failed to load ({describe(error)}). Repair or reinstall its plugin."
        ) from error
    return function


def named_parameters(function: Callable[..., Any]) -> dict[str, bool]:
    """The name of each parameter, and whether it is required."""
    parameters = inspect.signature(function).parameters.values()
    named = (each for each in parameters if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD))
    return {each.name: each.default is each.empty for each in named}
