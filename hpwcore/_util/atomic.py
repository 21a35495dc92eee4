"""Writing a file so that a failure, a full disk or a kill leaves the earlier one whole."""

import contextlib
import errno
import os
import stat
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, Literal

from hpwcore._util.scratch import create_held, scratch_path, sweep
from hpwcore.errors import HpwError, InputError

FilePath = str | os.PathLike[str]

_REMEDIES = {
    errno.ENOENT: "Create its folder first.",
    errno.EISDIR: "Give the name of a file, not of a folder.",
    errno.ENOSPC: "Free some space, or write to another disk.",
    errno.EDQUOT: "Free some space, or write to another disk.",
    errno.EACCES: "Change the permissions, or write somewhere else.",
    errno.EBADF: "Open that descriptor for writing, or give the name of a file.",
}
_IN_USE_ON_WINDOWS = 5, 32, 1224
_IN_USE = "Windows replaces no file that is open or mapped: close it, or write somewhere else."
_DESCRIPTOR_FOLDERS = "/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"
_MOST_LINKS = 40


class WriteError(HpwError, OSError):
    """A file could not be written. An earlier file of that name is unchanged."""


def as_path(path: Any) -> Path:
    """A caller's file name, checked, and with `~` expanded."""
    name = os.fsdecode(path) if isinstance(path, str | bytes | os.PathLike) else ""
    if not name or "\0" in name:
        raise InputError(f"{path!r} is not the name of a file. Give a str or a pathlib.Path.")
    return Path(os.path.expanduser(name))


def descriptor_named(path: FilePath) -> int | None:
    """The descriptor that a name stands for: 1 for `-` or `/dev/stdout`, 3 for `/dev/fd/3`, None for a file."""
    if os.fspath(path) == "-":
        return 1
    name, folders = os.fspath(as_path(path)), set(map(os.path.realpath, _DESCRIPTOR_FOLDERS))
    # Link by link, as the last one leads on from the descriptor to whatever file it has open.
    for _ in range(_MOST_LINKS):
        folder, last = os.path.split(name)
        if last.isascii() and last.isdigit() and int(last) < 2**31 and os.path.realpath(folder) in folders:
            return int(last)
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


@contextlib.contextmanager
def replacing(path: FilePath, mode: Literal["w", "wb"] = "wb") -> Iterator[IO[Any]]:
    """Open a draft that takes the place of `path` once the block has ended without an error.

    Text is UTF-8, with line ends as written. A symbolic link is followed, and an earlier file's owner and
    permissions are kept. A device or a pipe is written to directly, and an open descriptor, such as `-` or
    `/dev/stdout`, from where it stands. Any `OSError` becomes a `WriteError`. The drafts that killed writers left in
    the same folder are removed.
    """
    target = as_path(path)
    options: dict[str, Any] = {} if "b" in mode else {"encoding": "utf-8", "newline": ""}
    try:
        if os.fsdecode(path).endswith(("/", os.sep)):
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
        if (descriptor := descriptor_named(path)) is not None:
            for stream in filter(None, (sys.__stdout__, sys.__stderr__)):
                with contextlib.suppress(ValueError):  # It may be closed.
                    stream.flush()
            with open(descriptor, mode, closefd=False, **options) as file:
                yield file
        elif (earlier := _status(target)) is None or stat.S_ISREG(earlier.st_mode):
            with (
                _draft(Path(os.path.realpath(target)), earlier) as descriptor,
                open(descriptor, mode, closefd=False, **options) as file,
            ):
                yield file
        else:
            with open(target, mode, **options) as file:
                yield file
    except HpwError:
        raise
    except OSError as error:
        remedy = _REMEDIES.get(error.errno or 0, "Write somewhere else.")
        if getattr(error, "winerror", None) in _IN_USE_ON_WINDOWS:
            remedy = _IN_USE
        failure = WriteError(f"Cannot write {os.fsdecode(path)}: {error.strerror or error}. {remedy}")
        failure.errno = error.errno
        raise failure from error


def _status(path: Path) -> os.stat_result | None:
    try:
        return path.stat()
    except FileNotFoundError:
        return None


@contextlib.contextmanager
def _draft(target: Path, earlier: os.stat_result | None) -> Iterator[int]:
    # Renaming asks only for a writable folder, and would get round a file's own protection.
    if earlier is not None and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    sweep(target.parent)
    draft = scratch_path(target.parent)
    try:
        with open(create_held(draft, 0o666 if earlier is None else 0o600), "wb", buffering=0) as held:
            yield held.fileno()
            if earlier is not None:
                _inherit(held.fileno(), earlier)
            os.fsync(held.fileno())
            # Windows renames no open file. Elsewhere the draft stays held, so that no sweep takes it.
            if sys.platform == "win32":
                held.close()
            os.replace(draft, target)
    except BaseException:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise
    _sync_folder(target.parent)


def _inherit(descriptor: int, earlier: os.stat_result) -> None:
    """Take over the group, the permissions and the owner, each as far as this user and this disk allow."""
    if sys.platform == "win32":
        return
    with contextlib.suppress(OSError):
        os.fchown(descriptor, -1, earlier.st_gid)
    with contextlib.suppress(OSError):
        os.fchmod(descriptor, earlier.st_mode & 0o777)
    with contextlib.suppress(OSError):
        os.fchown(descriptor, earlier.st_uid, -1)


def _sync_folder(folder: Path) -> None:
    """Make the new name outlast a power cut, on systems that can open a folder."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
