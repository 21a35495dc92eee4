"""Keeps compiled kernels on disk, so that a second process compiles nothing.

Numba's own cache misses an edit to a callee in another file, and two processes that compile different
signatures at once can overwrite each other's entry. Here an entry is one file, named by the signature and
stamped with the sources of the compiler's primitives and with all else that the kernel can reach.
"""

import contextlib
import os
import pickle
import sys
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import caching, serialize, types

from hpwcore.kernels.compiler.reach import PRIMITIVES, Reach, digest, file_digest

# Taken on import: by the time that a kernel is compiled, the files may have changed.
_TOOLKIT = digest(repr([file_digest(Path(__file__).with_name(f"{name}.py")) for name in PRIMITIVES]).encode())
_announced = False


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """Numba's cache, with our own keys and files. A function that nothing can vouch for is never kept."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _Entries(Path(self._cache_path), self._impl.filename_base)
        self._stamp: str | None = None

    def load_overload(self, signature: Any, context: Any) -> Any:
        reach = Reach(self._py_func, _tuple_classes(signature))
        self._stamp = reach.stamp
        found = super().load_overload(signature, context) if self._stamp else None
        if found is None:
            _announce()
            for callee in reach.dispatchers:
                _distrust_numbas_cache(callee)
        return found

    def save_overload(self, signature: Any, result: Any) -> None:
        if self._stamp:
            super().save_overload(signature, result)

    def _index_key(self, signature: Any, codegen: Any) -> tuple[str, str]:
        arguments = getattr(signature, "args", signature)
        names = [f"{cls.__module__}.{cls.__qualname__}" for cls in _tuple_classes(signature)]
        identity = digest(repr((str(arguments), names, codegen.magic_tuple())).encode())
        return identity, digest(repr((numba.__version__, np.__version__, _TOOLKIT, self._stamp)).encode())


def enable_cache(compiled: Any, function: Callable[..., Any]) -> None:
    """Cache a numba dispatcher, unless no folder is writable or the function has no source file."""
    with contextlib.suppress(RuntimeError):
        compiled._cache = KernelCache(function)


def _distrust_numbas_cache(callee: Any) -> None:
    """A callee with `cache=True` may itself be stale, so it is compiled afresh, once in this process."""
    if type(callee._cache) is caching.FunctionCache:
        callee._cache = caching.NullCache()
        if callee.stats.cache_hits:
            callee.recompile()


class _Entries:
    def __init__(self, folder: Path, stem: str) -> None:
        self._folder, self._stem = folder, stem

    def load(self, key: tuple[str, str]) -> Any:
        # A missing, stale or damaged entry is only a reason to compile.
        with contextlib.suppress(Exception), self._path(key).open("rb") as file:
            if pickle.load(file) == key:
                return pickle.load(file)
        return None

    def save(self, key: tuple[str, str], data: Any) -> None:
        draft = self._folder / f"{uuid.uuid4().hex}.tmp"
        try:
            draft.write_bytes(pickle.dumps(key) + serialize.dumps(data))
            os.replace(draft, self._path(key))
        except OSError:
            draft.unlink(missing_ok=True)

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._stem}.*.nbc"):
            path.unlink(missing_ok=True)

    def _path(self, key: tuple[str, str]) -> Path:
        return self._folder / f"{self._stem}.{key[0]}.nbc"


def _tuple_classes(signature: Any) -> Iterator[type]:
    """The named tuples among the arguments, by whose classes generic functions resolve."""
    for argument in getattr(signature, "args", signature):
        if isinstance(argument, types.BaseNamedTuple):
            yield argument.instance_class
        if isinstance(argument, types.BaseTuple):
            yield from _tuple_classes(argument.types)


def _announce() -> None:
    global _announced
    if not _announced and sys.stderr is not None and sys.stderr.isatty():
        print("Compiling kernels for this machine. Later runs reuse them.", file=sys.stderr)
    _announced = True
