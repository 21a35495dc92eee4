"""Applies `--plugin` and `--block` to the default registry for the duration of one command."""

import contextlib
import importlib.metadata
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from hpwcore.cli.output import warn
from hpwcore.errors import BackendError
from hpwcore.registry import default_registry

_BLOCKED = "HPW_BLOCK_PLUGINS"


def registry_options_first(arguments: Sequence[str]) -> list[str]:
    """The command line with `--plugin` and `--block` before the command, wherever they were typed."""
    first, rest, pending = [], [], iter(arguments)
    for argument in pending:
        if argument == "--":
            rest += [argument, *pending]
        elif argument.partition("=")[0] not in ("--plugin", "--block"):
            rest.append(argument)
        elif "=" in argument:
            first.append(argument)
        elif (value := next(pending, None)) is not None:
            first += [argument, value]
        else:
            return [argument]  # for the parser to report that its value is missing
    return [*first, *rest]


@contextlib.contextmanager
def adjusted_registry(files: Sequence[Path], blocked: Sequence[str]) -> Iterator[None]:
    """Make `default_registry()` hold these plugin files and lack these providers, for the time being."""
    _require_providers(blocked, files)
    # Through the environment, so that the processes of a study leave out the same plugins.
    before = os.environ.get(_BLOCKED)
    os.environ[_BLOCKED] = ",".join(filter(None, [before, *blocked]))
    default_registry.cache_clear()
    try:
        _register(files)
        yield
    finally:
        del os.environ[_BLOCKED]
        if before is not None:
            os.environ[_BLOCKED] = before
        default_registry.cache_clear()


def _require_providers(blocked: Sequence[str], files: Sequence[Path]) -> None:
    known = {*importlib.metadata.entry_points(group="hpwcore").names, *(file.stem for file in files)}
    if unknown := set(blocked) - known:
        raise BackendError(f"There is no plugin {min(unknown)!r} to block. Choose from: {', '.join(sorted(known))}.")


def _register(files: Sequence[Path]) -> None:
    registry = default_registry()
    for file in {file.resolve(): file for file in files}.values():
        known = len(registry.problems)
        registry.register(file)
        for problem in registry.problems[known:]:
            warn(f"Plugin {file}: {problem.message}")
