"""One of the processes that rehearse together. They talk through files in one folder.

A worker claims a kernel before it compiles it. One that meets another's claim puts its rehearsal aside and takes the
next, so no kernel is compiled twice and no core waits. By its next turn, that kernel is in the cache.
"""

import collections
import json
import pickle
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba.core import event

from hpwcore.kernels.compiler.cache import KernelCache
from hpwcore.kernels.compiler.reach import digest
from hpwcore.plugin.discovery import describe
from hpwcore.warming.rehearsals import rehearsals

_PAUSE_SECONDS = 0.01


class _Taken(BaseException):
    """Another worker has the claim. Like Ctrl-C, this passes through every handler of errors."""


class _Claims(event.Listener):  # type: ignore[misc]
    """This worker's claims. Numba tells it of each function that it is about to compile."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._held: set[Path] = set()

    def take(self, name: str) -> None:
        claim = self._folder / f"{digest(name.encode())}.claim"
        if claim not in self._held:
            try:
                claim.mkdir()
            except FileExistsError:
                raise _Taken from None
            self._held.add(claim)

    def release(self) -> None:
        while self._held:
            self._held.pop().rmdir()

    def on_start(self, compilation: Any) -> None:
        dispatcher = compilation.data["dispatcher"]
        if isinstance(dispatcher._cache, KernelCache):
            if dispatcher._cache.cache_path is None:
                sys.exit("No folder for compiled kernels is writable. Set NUMBA_CACHE_DIR to one that is.")
            name = f"{dispatcher.__module__}.{dispatcher.__qualname__}{compilation.data['args']}"
            self.take(name)
            (self._folder / f"{digest(name.encode())}.compiled").touch()

    def on_end(self, compilation: Any) -> None:
        pass


def _work(folder: Path) -> None:
    claims = _Claims(folder)
    event.register("numba:compile", claims)
    pending = collections.deque(enumerate(rehearsals(pickle.loads((folder / "registry").read_bytes())).items()))
    while pending:
        number, (name, job) = turn = pending.popleft()
        outcome = folder / f"{number}.outcome"
        try:
            claims.take(name)
            if not outcome.exists():
                outcome.write_text(json.dumps(_failure(name, job)))
        except _Taken:
            pending.append(turn)
        finally:
            claims.release()
        time.sleep(_PAUSE_SECONDS)


def _failure(name: str, job: Callable[[], None]) -> str | None:
    try:
        job()
    except Exception as error:
        return f"Could not rehearse {name} ({describe(error)})."
    return None


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    _work(Path(sys.argv[1]))
