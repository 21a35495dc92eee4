"""Checks an output path before long work starts, and keeps messages out of an output on standard output."""

import contextlib
import os
import stat
import sys
import tempfile
from pathlib import Path
from typing import Any

from hpwcore._util.atomic import as_path, descriptor_named
from hpwcore.errors import InputError


def require_writable(output: Path, *inputs: str | os.PathLike[str], binary: bool = False) -> None:
    """Raise unless `output` can be written without harm to one of `inputs` or, if it is `binary`, to a terminal.

    `-` is standard output as the output, and standard input among the inputs.
    """
    descriptor, output = descriptor_named(output), as_path(output)
    if any(_is_same(output if descriptor is None else descriptor, source) for source in inputs):
        raise InputError(f"{output} is this command's input, and would be overwritten. Give another name.")
    if descriptor is not None:
        _require_open(output, descriptor, binary)
        return
    if output.is_dir():
        raise InputError(f"{output} is a folder. Give the name of a file in it.")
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


def same_destination(one: Path, other: Path) -> bool:
    """Whether two outputs would end up in one file or stream."""
    first, second = descriptor_named(one), descriptor_named(other)
    if first is None and second is None:
        return os.path.realpath(as_path(one)) == os.path.realpath(as_path(other))
    with contextlib.suppress(OSError):
        return os.path.samestat(
            os.stat(as_path(one) if first is None else first), os.stat(as_path(other) if second is None else second)
        )
    return False


def clear_of(*outputs: Path | None) -> contextlib.AbstractContextManager[Any]:
    """A context that redirects printing to standard error if one of the outputs is standard output."""
    streams = [output for output in outputs if output is not None and descriptor_named(output) is not None]
    taken = any(same_destination(stream, Path("-")) for stream in streams)
    return contextlib.redirect_stdout(sys.stderr) if taken else contextlib.nullcontext()


def _require_open(output: Path, descriptor: int, binary: bool) -> None:
    try:
        os.write(descriptor, b"")
    except OSError as error:
        raise InputError(f"Cannot write {output} ({error.strerror}). Redirect it, or give a file's name.") from error
    if binary and os.isatty(descriptor):
        raise InputError(f"{output} is a terminal, and this result is not text. Redirect it, or give a file's name.")


def _is_same(output: Path | int, source: str | os.PathLike[str]) -> bool:
    with contextlib.suppress(OSError, ValueError):
        read = os.fstat(0) if source == "-" else os.stat(os.path.expanduser(source))
        # A terminal or a socket may serve both ways.
        return os.path.samestat(os.stat(output), read) and not (
            stat.S_ISCHR(read.st_mode) or stat.S_ISSOCK(read.st_mode)
        )
    return False
