"""How far this process's resident memory rises during one piece of work."""

import contextlib
import ctypes
import gc
import re
import threading
from pathlib import Path
from typing import Any, Self

import psutil

_SAMPLE_SECONDS = 0.002


class PeakMemory:
    """A context whose `bytes`, on leaving, is the peak less what was resident on entering.

    Linux keeps the peak itself, and lets us reset it. Elsewhere a thread samples.
    """

    bytes = 0

    def __enter__(self) -> Self:
        _release_free_memory()
        self._process, self._finished = psutil.Process(), threading.Event()
        self._sampler = None if _reset_peak() else threading.Thread(target=self._sample, daemon=True)
        self._start = self._peak = _status("VmRSS") if self._sampler is None else self._process.memory_info().rss
        if self._sampler is not None:
            self._sampler.start()
        return self

    def __exit__(self, *_: Any) -> None:
        self._finished.set()
        if self._sampler is None:
            self._peak = _status("VmHWM")
        else:
            self._sampler.join()
        self.bytes = max(0, self._peak - self._start)

    def _sample(self) -> None:
        finished = False
        while not finished:
            finished = self._finished.wait(_SAMPLE_SECONDS)
            self._peak = max(self._peak, self._process.memory_info().rss)


def _release_free_memory() -> None:
    """Or a run would reuse, unseen, the pages that an earlier one freed."""
    gc.collect()
    # What is left is mostly the compiler's and stays for good: spare later collections from walking it.
    gc.freeze()
    with contextlib.suppress(OSError, AttributeError, TypeError):  # only glibc has it
        ctypes.CDLL(None).malloc_trim(0)


def _reset_peak() -> bool:
    try:
        Path("/proc/self/clear_refs").write_text("5")
    except OSError:
        return False
    return True


def _status(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])
