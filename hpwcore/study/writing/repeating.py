"""Copies a study and the files that it names into the results, so that the folder alone can repeat it."""

import filecmp
import os
import shlex
import shutil
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import tomli_w

from hpwcore._util.atomic import replacing
from hpwcore.study.grid.definition import Origin
from hpwcore.study.grid.section import listed
from hpwcore.study.writing.output import is_foreign, write

FOLDER_NAME, _NOTE_NAME = "study", "README.txt"
_OPENING = "This folder holds a copy of the study, with its plugins and its data."
_PATH_KEYS = "file", "traffic"
# A Shapefile is the one format that keeps its parts in several files.
_COMPANIONS = {".shp": (".shx", ".dbf", ".prj", ".cpg")}
_MOST_BYTES = 200_000_000
_MOST_INLINE_VALUES = 1_000_000


def write_copy(origin: Origin, results: Path) -> None:
    """Fill `results/study`. The study file is copied as it is, unless a path in it has to change."""
    folder = results / FOLDER_NAME
    if origin.file is not None and origin.file.resolve().is_relative_to(folder.resolve()):
        return  # it is the copy that runs
    note = folder / _NOTE_NAME
    if folder.exists() and not (folder.is_dir() and _is_ours(folder)):
        warnings.warn(f"{folder} is not a study's, so it is left as it is. Move it to get a copy.", stacklevel=3)
        return
    name = "study.toml" if origin.file is None else origin.file.name
    files = _Files(origin.folder, taken={name, _NOTE_NAME})
    table = _relocated(origin, files)
    lines = [_OPENING, "To repeat the study, run this here:", "", f"    hpw study {shlex.quote(name)} -o again", ""]
    lines += ["The column `versions` of results.csv lists the installed packages that it ran with."]
    folder.mkdir(exist_ok=True)
    write(note, "\n".join(lines + [f"Not copied: {what}." for what in files.left_out]) + "\n")
    for place, source in files.sources.items():
        _copy(source, folder / place)
    unchanged = origin.file is not None and table == origin.table
    write(folder / name, origin.content if unchanged else tomli_w.dumps(table).encode(errors="backslashreplace"))


def _is_ours(folder: Path) -> bool:
    note = folder / _NOTE_NAME
    return not any(folder.iterdir()) or (note.is_file() and not is_foreign(note, _OPENING))


class _Files:
    """Gives each file a place in the copy: the same relative path if it has one, else one under `elsewhere`."""

    def __init__(self, start: Path, taken: set[str]) -> None:
        self.sources: dict[str, Path] = {}
        self.left_out: list[str] = []
        self._start, self._taken = start, taken

    def place(self, given: Any) -> Any:
        """What the copy is to say for this value. Anything but the path of a file stays as it is."""
        if isinstance(given, list) and all(isinstance(item, str | os.PathLike) for item in given):
            return [self.place(item) for item in given]
        if not isinstance(given, str | os.PathLike):
            return given
        written = os.fspath(given)
        source = self._start / os.path.expanduser(written)
        if not source.is_file() or source.stat().st_size > _MOST_BYTES:
            if source.exists():
                self.left_out.append(f"{written}, which is large or is no plain file")
            return written
        place = next(place for place in self._places(written, source) if self._is_free(place, source))
        self.sources[place] = source
        for suffix in _COMPANIONS.get(source.suffix.lower(), ()):
            for part in filter(Path.is_file, (source.with_suffix(suffix), source.with_suffix(suffix.upper()))):
                self.sources[str(PurePosixPath(place).with_suffix(part.suffix))] = part
        return place

    def _places(self, written: str, source: Path) -> Iterator[str]:
        path = Path(os.path.expanduser(written))
        if not path.anchor and ".." not in path.parts:
            yield path.as_posix()
        for number in range(1, len(self.sources) + 2):
            yield f"elsewhere/{number}/{source.name}"

    def _is_free(self, place: str, source: Path) -> bool:
        return place not in self._taken and self.sources.get(place, source).samefile(source)


def _relocated(origin: Origin, files: _Files) -> dict[str, Any]:
    """The study, with its paths inside the copy and with the plugin files that came from its caller."""
    table = dict(origin.table)
    named = listed(table.get("plugins") or [])
    resolved = {(origin.folder / os.path.expanduser(file)).resolve() for file in named}
    plugins = files.place([*named, *(file for file in origin.plugins if file not in resolved)])
    if plugins != named:
        table["plugins"] = plugins
    datasets = listed(table["datasets"])
    moved = [{key: files.place(v) if key in _PATH_KEYS else v for key, v in entry.items()} for entry in datasets]
    table["datasets"] = moved[0] if isinstance(table["datasets"], Mapping) else moved
    return dict(_plain(table, "the study", files.left_out))


def _plain(value: Any, where: str, left_out: list[str]) -> Any:
    """A value as TOML can hold it. Any other value of a key is left out, and noted."""
    if isinstance(value, Mapping) and not any(isinstance(key, tuple) for key in value):
        plain: dict[str, Any] = {}
        for key, item in value.items():
            try:
                plain |= {} if item is None else {"*" if key is None else str(key): _plain(item, str(key), left_out)}
            except TypeError:
                left_out.append(f"the `{key}` in {where}, which is a large or special Python object")
                plain[str(key)] = f"not copied: see {_NOTE_NAME}"  # an error, where a missing key would pass unseen
        return plain
    if isinstance(value, np.ndarray | np.generic) and value.size <= _MOST_INLINE_VALUES:
        return _plain(value.tolist(), where, left_out)
    if isinstance(value, list | tuple | range):
        return [_plain(item, where, left_out) for item in value]
    if not isinstance(value, str | int | float):
        raise TypeError
    return value


def _copy(source: Path, target: Path) -> None:
    if not (target.is_file() and filecmp.cmp(source, target, shallow=False)):
        target.parent.mkdir(parents=True, exist_ok=True)
        with source.open("rb") as original, replacing(target) as file:
            shutil.copyfileobj(original, file)
