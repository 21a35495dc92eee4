"""Replaces the files of an earlier export with those of a new one, all or none, and touches no other file.

The new files are drafted in a scratch folder, and then switched in by renaming. An error undoes the switch, a signal
waits for it, and a lock keeps a second export out. Only a kill can cut it short, and then a note in the folder says so.
"""

import contextlib
import functools
import os
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

from hpwcore._util.atomic import FilePath, WriteError, as_path, descriptor_named
from hpwcore._util.scratch import SCRATCH_NAME, create_held, remove_abandoned, scratch_path
from hpwcore._util.signals import signals_held
from hpwcore.errors import HpwError, InputError
from hpwcore.exports.linux.files import OWN_NAME, OWN_STARTS, SHARED_NAME

_Steps = list[Callable[[], object]]

# No host's folder starts with a dot or holds a space.
_LOCK, _UNFINISHED = ".hpw-export.lock", "UNFINISHED EXPORT.txt"
_UNFINISHED_TEXT = "An export to this folder was cut short, so files are missing. Apply none of it, and export again.\n"


def require_room(folder: FilePath, subfolders: Iterable[str]) -> None:
    """Refuse a folder that cannot be written, or has something in the way of a host's files."""
    root = as_path(folder)
    with _reported(root):
        if descriptor_named(folder) is not None or (os.path.lexists(root) and not root.is_dir()):
            raise InputError(f"{root} is not a folder. Give a folder, or a name for a new one.")
        if not root.parent.is_dir():
            raise InputError(f"Cannot write {root}: there is no folder {root.parent}. Create it, or give another path.")
        if not os.access(root if root.exists() else root.parent, os.W_OK | os.X_OK):
            raise InputError(f"Cannot write {root}: permission is denied. Give a path in another folder.")
        remove_abandoned(root / _LOCK)
        if os.path.lexists(root / _LOCK):
            raise _busy(root)
        for subfolder in (root / name for name in subfolders if os.path.lexists(root / name)):
            strangers = [subfolder]
            if _is_folder(subfolder):
                strangers = [file for file in _named_as_ours(subfolder) if not _is_ours(file)]
            if strangers:
                raise InputError(
                    f"{strangers[0]} is in the way, and no export wrote it. Move it, or give another folder."
                )


def replace_files(folder: FilePath, contents: Iterable[tuple[str, Mapping[str, str]]]) -> list[str]:
    """Write each subfolder's files, after `require_room`. Returns the subfolders whose files are not what they were."""
    root = as_path(folder)
    with _reported(root), signals_held() as stop_if_asked, _locked(root):
        for left in root.iterdir():
            if SCRATCH_NAME.fullmatch(left.name) and _is_folder(left):
                shutil.rmtree(left, ignore_errors=True)
        scratch, changed = scratch_path(root), []
        try:
            shared: dict[str, Path] = {}
            for subfolder, files in contents:
                _draft(scratch / "new" / subfolder, files, shared)
                if _differs(root / subfolder, files):
                    changed.append(subfolder)
                stop_if_asked()
            _switch(root, scratch)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    return changed


@contextlib.contextmanager
def _locked(root: Path) -> Iterator[None]:
    """Make the folder if need be, and keep other exports out of it. A new folder that stays empty is removed."""
    with contextlib.ExitStack() as afterwards:
        with contextlib.suppress(FileExistsError):
            root.mkdir()
            afterwards.callback(_remove_if_empty, root)
        remove_abandoned(root / _LOCK)
        try:
            descriptor = create_held(root / _LOCK)
        except FileExistsError:
            raise _busy(root) from None
        # Windows removes no open file. Elsewhere the name must go first, or it might be the next export's by then.
        steps: _Steps = [(root / _LOCK).unlink, functools.partial(os.close, descriptor)]
        for step in steps if sys.platform == "win32" else reversed(steps):
            afterwards.callback(step)
        yield


def _busy(root: Path) -> WriteError:
    return WriteError(
        f"Another export is writing to {root}. Wait until it has ended, or if none is running, remove {root / _LOCK}"
    )


def _remove_if_empty(folder: Path) -> None:
    with contextlib.suppress(OSError):
        folder.rmdir()


def _draft(folder: Path, files: Mapping[str, str], shared: dict[str, Path]) -> None:
    folder.mkdir(parents=True)
    for name, text in files.items():
        if name == SHARED_NAME and (first := shared.setdefault(text, folder / name)) != folder / name:
            with contextlib.suppress(OSError):  # Not every disk has hard links.
                os.link(first, folder / name)
                continue
        # wg-quick warns of a file that everyone may read.
        opener = functools.partial(os.open, mode=0o660 if name.endswith(".conf") else 0o666)
        with open(folder / name, "xb", opener=opener) as file:
            file.write(text.encode("ascii"))


def _differs(folder: Path, files: Mapping[str, str]) -> bool:
    earlier = _named_as_ours(folder) if _is_folder(folder) else []
    return {file.name: file.read_bytes().decode("latin-1") for file in earlier} != files


def _switch(root: Path, scratch: Path) -> None:
    """Move all the earlier files out and then the drafts in, so that old and new ones never stand side by side."""
    undo: _Steps = []
    try:
        if not (root / _UNFINISHED).exists():
            (scratch / _UNFINISHED).write_text(_UNFINISHED_TEXT, encoding="ascii")
            _move(scratch / _UNFINISHED, root / _UNFINISHED, undo)
        _set_aside(root, scratch, undo)
        for drafts in list((scratch / "new").iterdir()):
            if not (root / drafts.name).exists():
                _move(drafts, root / drafts.name, undo)
                continue
            # Without its script, a host's folder cannot be applied, so that comes last.
            for draft in sorted(drafts.iterdir(), key=_is_script):
                _move(draft, root / drafts.name / draft.name, undo)
        (root / _UNFINISHED).unlink()
    except BaseException:
        for step in reversed(undo):
            # A step is noted before it is taken, so the last may have nothing to undo.
            with contextlib.suppress(FileNotFoundError):
                step()
        raise


def _set_aside(root: Path, scratch: Path, undo: _Steps) -> None:
    """Move an earlier export's files out, and remove the subfolders that this leaves empty."""
    for number, subfolder in enumerate(list(root.iterdir())):
        if subfolder.name.startswith(".") or not _is_folder(subfolder) or not os.access(subfolder, os.R_OK | os.X_OK):
            continue
        ours = list(filter(_is_ours, _named_as_ours(subfolder)))
        if ours and len(ours) == len(os.listdir(subfolder)):
            _move(subfolder, scratch / str(number), undo)
            continue
        for file in sorted(ours, key=_is_script, reverse=True):
            _move(file, scratch / f"{number}-{file.name}", undo)


def _is_script(file: Path) -> bool:
    return file.name == "apply.sh"


def _move(source: Path, target: Path, undo: _Steps) -> None:
    undo.append(functools.partial(target.rename, source))
    source.rename(target)


def _is_folder(path: Path) -> bool:
    return path.is_dir() and not path.is_symlink()


def _named_as_ours(folder: Path) -> list[Path]:
    return [file for file in folder.iterdir() if OWN_NAME.fullmatch(file.name.lower())]


def _is_ours(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    with open(path, "rb", buffering=0) as file:
        start = file.read(max(map(len, OWN_STARTS)))
    return start.startswith(tuple(line.rstrip().encode() for line in OWN_STARTS))


@contextlib.contextmanager
def _reported(root: Path) -> Iterator[None]:
    try:
        yield
    except HpwError:
        raise
    except OSError as error:
        failure = WriteError(f"Cannot write {root}: {error.strerror or error}. Mend that, or write somewhere else.")
        failure.errno = error.errno
        raise failure from error
