"""Pickles that a worker can load without this machine's files."""

import io
import pickle
import tempfile
import types
from pathlib import Path
from typing import Any

from hpwcore.errors import InputError


def portable(value: Any, what: str, files: dict[Path, bytes] | None = None) -> bytes:
    """Pickle a value for another process. With `files`, each path of a .py file takes its content along."""
    stream = io.BytesIO()
    try:
        _Packer(stream, files).dump(value)
    except (pickle.PicklingError, TypeError, AttributeError) as error:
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

    def reducer_override(self, value: Any) -> Any:
        defined_in = value.__module__ if isinstance(value, type | types.FunctionType) else value
        if isinstance(defined_in, str) and defined_in == "__main__":
            raise pickle.PicklingError("it is defined in the running script or notebook")
        if self._files is not None and isinstance(value, Path) and value.suffix == ".py":
            return _File, (str(value), value.name, self._files.setdefault(value, value.read_bytes()))
        return NotImplemented


class _File:
    """Stands for a file in a pickle, until `_Unpacker` puts a path in its place."""


class _Unpacker(pickle.Unpickler):
    def __init__(self, stream: io.BytesIO, scratch: str) -> None:
        super().__init__(stream)
        self._scratch = scratch

    def find_class(self, module: str, name: str) -> Any:
        return self._place if (module, name) == (__name__, _File.__name__) else super().find_class(module, name)

    def _place(self, original: str, name: str, content: bytes) -> Path:
        # In its own place a plugin finds its compiled kernels cached.
        try:
            if Path(original).read_bytes() == content:
                return Path(original)
        except OSError:
            pass
        copy = Path(tempfile.mkdtemp(dir=self._scratch), name)
        copy.write_bytes(content)
        return copy
