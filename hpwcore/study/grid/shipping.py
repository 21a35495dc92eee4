"""Pickles that a worker can load without this machine's files."""

import contextlib
import functools
import hashlib
import io
import os
import pickle
import sys
import types
from pathlib import Path
from typing import Any

import attrs

from hpwcore.errors import InputError
from hpwcore.plugin import files as plugin_files


def portable(value: Any, what: str, files: dict[Path, bytes] | None = None) -> bytes:
    """Pickle a value for another process. A class or function of a one-file plugin takes that file along.

    With `files`, so does each path of a .py file.
    """
    stream = io.BytesIO()
    try:
        _Packer(stream, files).dump(value)
    except (pickle.PicklingError, TypeError, AttributeError, OSError) as error:
        raise InputError(
            f"{what} cannot be sent to the worker processes ({error}). "
            "Define its classes and functions at the top of a plugin file or of a module that workers can import."
        ) from error
    return stream.getvalue()


def unpack(packed: bytes, scratch: str) -> Any:
    """The inverse of `portable`. A file that this machine lacks is written under `scratch`."""
    return _Unpacker(io.BytesIO(packed), scratch).load()


class _Packer(pickle.Pickler):
    def __init__(self, stream: io.BytesIO, files: dict[Path, bytes] | None) -> None:
        super().__init__(stream, pickle.HIGHEST_PROTOCOL)
        self._files = files
        self._plugins: dict[str, _File] = {}

    def reducer_override(self, value: Any) -> Any:
        defined_in = value.__module__ if isinstance(value, type | types.FunctionType) else value
        if isinstance(defined_in, str) and defined_in == "__main__":
            raise pickle.PicklingError("it is defined in the running script or notebook")
        if defined_in is not value and str(defined_in).startswith(f"{plugin_files.__name__}."):
            return _member, (self._plugin_of(value), value.__qualname__)
        if isinstance(value, _File):
            return _File, (str(value.path), value.path.name, value.content)
        if self._files is not None and isinstance(value, Path) and value.suffix == ".py":
            return self.reducer_override(_File(value, self._files.setdefault(value, value.read_bytes())))
        return NotImplemented

    def _plugin_of(self, value: Any) -> "_File":
        # The module's name spells this machine's path, so a worker cannot import it by that name.
        if "<" in value.__qualname__:
            raise pickle.PicklingError(f"{value.__qualname__} has no name in its file")
        path = Path(str(sys.modules[value.__module__].__file__))
        if value.__module__ not in self._plugins:
            self._plugins[value.__module__] = _File(path, path.read_bytes())
        return self._plugins[value.__module__]


@attrs.frozen
class _File:
    """Stands for a file in a pickle, until `_Unpacker` puts a path in its place."""

    path: Path
    content: bytes


def _member(path: Path, name: str) -> Any:
    return functools.reduce(getattr, name.split("."), plugin_files.import_file(path))


class _Unpacker(pickle.Unpickler):
    def __init__(self, stream: io.BytesIO, scratch: str) -> None:
        super().__init__(stream)
        self._scratch = scratch

    def find_class(self, module: str, name: str) -> Any:
        return self._place if (module, name) == (__name__, _File.__name__) else super().find_class(module, name)

    def _place(self, original: str, name: str, content: bytes) -> Path:
        # One place for one file, so that data and backends get their classes from one module.
        copy = Path(self._scratch, hashlib.sha256(os.fsencode(original) + content).hexdigest()[:20], name)
        if not copy.exists():
            # In its own place a plugin finds its compiled kernels cached.
            with contextlib.suppress(OSError):
                if Path(original).read_bytes() == content:
                    return Path(original)
            copy.parent.mkdir(exist_ok=True)
            copy.write_bytes(content)
        return copy
