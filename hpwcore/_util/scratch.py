"""Scratch files that are held while their writer lives, so that those of a killed writer can be told and swept."""

import contextlib
import itertools
import os
import platform
import re
import secrets
import stat
import sys
import time
import zlib
from pathlib import Path

if sys.platform != "win32":
    import fcntl

SCRATCH_NAME = re.compile(r"\.hpw-(?:([0-9a-f]{8})-)?[0-9a-f]{16}\.tmp")

# A shared disk may keep its locks for each machine apart. So a name says which machine made the file.
_MACHINE = f"{zlib.crc32(os.fsencode(platform.node())):08x}"
_MINUTE, _DAY = 60, 24 * 3600
# Every save sweeps, so it must not read the whole of a huge folder.
_MOST_SWEPT = 2000


def scratch_path(folder: Path) -> Path:
    """A new name for a scratch file or folder."""
    return folder / f".hpw-{_MACHINE}-{secrets.token_hex(8)}.tmp"


def create_held(path: Path, mode: int = 0o666) -> int:
    """Create a file, and return a descriptor that keeps `remove_abandoned` away from it until it is closed.

    Raises:
        FileExistsError: If the name is taken.
    """
    while True:
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0), mode)
        if sys.platform == "win32":
            return descriptor
        with contextlib.suppress(OSError):  # On a disk without locks, nothing is swept either.
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        # A sweep may have come between the two steps.
        if os.path.lexists(path) and os.fstat(descriptor).st_nlink:
            return descriptor
        os.close(descriptor)


def remove_abandoned(path: Path) -> None:
    """Remove a file of `create_held`, unless a living process still holds it."""
    with contextlib.suppress(OSError):
        if not stat.S_ISREG(path.lstat().st_mode):
            return
        if sys.platform == "win32":
            # Windows removes no open file, but a writer must close its draft a moment before it renames it.
            if _age(path) > _MINUTE:
                path.unlink()
            return
        with open(path, "r+b", buffering=0) as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if os.path.samestat(os.fstat(file.fileno()), path.lstat()):
                path.unlink()


def sweep(folder: Path) -> None:
    """Remove the scratch files that killed writers left in a folder. Another machine's get a day."""
    with contextlib.suppress(OSError), os.scandir(folder) as entries:
        for entry in itertools.islice(entries, _MOST_SWEPT):
            name = SCRATCH_NAME.fullmatch(entry.name)
            if name and (name[1] in (None, _MACHINE) or _age(Path(entry)) > _DAY):
                remove_abandoned(Path(entry))


def _age(path: Path) -> float:
    return time.time() - path.lstat().st_mtime
