"""Keeps compiled kernels on disk, so that a second process compiles nothing.

Numba's own cache misses an edit to a callee in another file, and two processes that compile different
signatures at once can overwrite each other's entry. Here an entry is one file, named by the signature and
stamped with the sources of the compiler's primitives and with all else that the kernel can reach.

Entries are kept where numba keeps its own. A wheel brings more in `SHIPPED`, which were compiled for the plainest
processor of its platform. An entry for another platform, Python or numba is never loaded.
"""

import contextlib
import functools
import os
import pickle
import sys
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, config, serialize, types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from hpwcore.kernels.compiler.general import AnyView
from hpwcore.kernels.compiler.pointers import CHECKED
from hpwcore.kernels.compiler.reach import PRIMITIVES, Reach, digest, file_digest
from hpwcore.kernels.compiler.view_types import Normed

SHIPPED = Path(__file__).parents[1] / "shipped"
"""The folder of the entries that came with the wheel."""
PORTABLE = "generic", ""
"""The processor that they are for, as LLVM names it, and its further features."""

_VERSIONS = numba.__version__, llvmlite.__version__, np.__version__.partition(".")[0]
# Taken on import: by the time that a kernel is compiled, the files may have changed.
_TOOLKIT = digest(repr([file_digest(Path(__file__).with_name(f"{name}.py")) for name in PRIMITIVES]).encode())
_announced = False


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """A dispatcher's entries. A function that nothing can vouch for is never kept.

    Args:
        shipped: Whether the wheel's entries will do, where there is none for this processor.
    """

    def __init__(self, function: Callable[..., Any], *, shipped: bool = False) -> None:
        self._function, self._takes_shipped = function, shipped
        self._stem = f"{Path(function.__code__.co_filename).stem}.{function.__name__.strip('<>')}"
        self._stamp: str | None = None

    @functools.cached_property
    def cache_path(self) -> str | None:
        """The folder for new entries; None if none is writable, or the function has no source file."""
        try:
            return str(caching.CompileResultCacheImpl(self._function).locator.get_cache_path())
        except RuntimeError:
            return None

    def holds(self, signature: Any) -> bool:
        """Whether `load_overload` would find the signature."""
        with global_compiler_lock:
            # This loads numba's extensions, whose code may be part of the stamp.
            cpu_target.target_context.refresh()
            return self._load(signature, Reach(self._function, _tuple_classes(signature)).stamp) is not None

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        reach = Reach(self._function, _tuple_classes(signature))
        self._stamp = reach.stamp
        if (found := self._load(signature, self._stamp)) is not None:
            return compiler.CompileResult._rebuild(context, *found)
        _announce()
        for callee in reach.dispatchers:
            _distrust_numbas_cache(callee)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if self._stamp and self._local and not result.library.has_dynamic_globals:
            self._local.save(self._key(signature, self._stamp), result._reduce())

    def flush(self) -> None:
        if self._local:
            self._local.flush()

    def _load(self, signature: Any, stamp: str | None) -> Any:
        if stamp is None:
            return None
        found = self._local.load(self._key(signature, stamp)) if self._local else None
        if found is None and self._takes_shipped:
            return _Entries(SHIPPED, self._stem).load(self._key(signature, stamp, PORTABLE))
        return found

    def _key(self, signature: Any, stamp: str, processor: tuple[str, str] | None = None) -> tuple[str, str]:
        """What names an entry, and what must be the same for it to be still right."""
        platform, *host = cpu_target.target_context.codegen().magic_tuple()
        target = platform, *(processor or host), sys.implementation.cache_tag, getattr(sys, "abiflags", "")
        named: list[Any] = [self._function, *_tuple_classes(signature)]
        names = [f"{each.__module__}.{each.__qualname__}" for each in named]
        identity = str(getattr(signature, "args", signature)), names, target, CHECKED, config.BOUNDSCHECK
        return digest(repr(identity).encode()), digest(repr((_VERSIONS, _TOOLKIT, stamp)).encode())

    @property
    def _local(self) -> "_Entries | None":
        return None if self.cache_path is None else _Entries(Path(self.cache_path), self._stem)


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
            self._folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(pickle.dumps(key) + serialize.dumps(data))
            os.replace(draft, self._path(key))
        except OSError:
            with contextlib.suppress(OSError):
                draft.unlink()

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._stem}.*.nbc"):
            path.unlink(missing_ok=True)

    def _path(self, key: tuple[str, str]) -> Path:
        return self._folder / f"{self._stem}.{key[0]}.nbc"


def _tuple_classes(signature: Any) -> Iterator[type]:
    """The named tuples among the arguments, by whose classes generic functions resolve."""
    for argument in getattr(signature, "args", signature):
        if isinstance(argument, types.BaseNamedTuple):
            yield Normed if argument.instance_class is AnyView else argument.instance_class
        if isinstance(argument, types.BaseTuple):
            yield from _tuple_classes(argument.types)


def _announce() -> None:
    global _announced
    if not _announced and sys.stderr is not None and sys.stderr.isatty():
        print("Compiling kernels for this machine. Later runs reuse them.", file=sys.stderr)
    _announced = True
