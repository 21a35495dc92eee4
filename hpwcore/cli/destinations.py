"""Refuses an output path before the long work that would fill it."""

import contextlib
import os
import tempfile
from pathlib import Path

from hpwcore.errors import InputError


def require_writable(output: Path, *inputs: str | os.PathLike[str]) -> None:
    """Raise unless a file can be written at `output` without replacing one of `inputs`. `-` is standard input."""
    if str(output) == "-":
        raise InputError("This result goes to a file, not to standard output. Give a file's name in place of -.")
    if output.is_dir():
        raise InputError(f"{output} is a folder. Give the name of a file in it.")
    if any(_is_same(output, source) for source in inputs):
        raise InputError(f"{output} is this command's input, and would be overwritten. Give another name.")
    if output.exists() and not os.access(output, os.W_OK):
        raise InputError(f"{output} is read-only. Give another name, or change its permissions.")
    if output.exists() and not output.is_file():
        return  # a device or a pipe is written in place, and needs no draft beside it
    folder = Path(os.path.realpath(output)).parent
    if not folder.is_dir():
        raise InputError(f"Cannot write {output}: there is no folder {folder}. Create it, or give another path.")
    try:
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"Cannot write {output} ({error.strerror}). Give a path in another folder.") from error


def _is_same(output: Path, source: str | os.PathLike[str]) -> bool:
    with contextlib.suppress(OSError, ValueError):
        read = os.fstat(0) if source == "-" else os.stat(os.path.expanduser(source))
        return os.path.samestat(output.stat(), read)
    return False
