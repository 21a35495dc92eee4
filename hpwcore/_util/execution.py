"""How one piece of work is carried out: its threads, progress reports, interruption and edge budget."""

import copy
import functools
import numbers
import os
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import Any, TypeVar

import numpy as np

from hpwcore.errors import InputError

Progress = Callable[[str, int, int], None]
"""Called now and then, on the caller's thread, with a stage's name, its steps done, and its steps in all."""

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")
_POLL_SECONDS = 0.1


class Stopped(Exception):
    """Unwinds a worker after Ctrl-C or another worker's error. It never reaches the caller."""


class Run:
    """Spreads tasks over threads. Kernels release the GIL, so threads use every core.

    The caller's thread only waits, which keeps it free to take Ctrl-C. With `inline`, tasks run on the
    caller's thread instead: Python code gains nothing from threads, and may be tied to that one.

    Args:
        workers: The number of threads; None or -1 for all cores that the process may use.
        progress: A function `(stage, done, total)`, which is called on the caller's thread.
        max_edges: The budget that a builder must keep; None outside a build.
    """

    def __init__(
        self,
        workers: int | None = None,
        progress: Progress | None = None,
        *,
        max_edges: int | None = None,
        inline: bool = False,
    ) -> None:
        self.workers = _cores() if workers is None or workers == -1 else positive_integer(workers, "workers")
        self.max_edges = max_edges
        self.inline = inline
        self.stop = np.zeros(1, np.bool_)
        """Set when the work is abandoned. A long kernel polls it."""
        self._progress = progress
        self._stage = ""
        self._is_gauged = False

    def child(
        self,
        *,
        quiet: bool = False,
        inline: bool | None = None,
        max_edges: int | None = None,
        stops_alone: bool = False,
        gauge: Callable[[], tuple[int, int]] | None = None,
    ) -> "Run":
        """A run for a piece of this run's work. It is like this one in all that is not given.

        Args:
            quiet: Report no progress, as one step among many must not say that the stage is done.
            inline: Whether its tasks run on the caller's thread.
            max_edges: Its own budget.
            stops_alone: Give it its own `stop`, so that this run can go on after the child was refused.
            gauge: Returns the steps done and the steps in all, which are reported instead of the count of tasks.
                It is read while a task runs too, so a long task should keep it moving.
        """
        run, progress = copy.copy(self), self._progress
        run.inline = self.inline if inline is None else inline
        run.max_edges = self.max_edges if max_edges is None else max_edges
        if stops_alone:
            run.stop = np.zeros(1, np.bool_)
        if quiet:
            run._progress = None
        elif gauge is not None and progress is not None:
            run._progress, run._is_gauged = lambda stage, *_: progress(stage, *gauge()), True
        return run

    def serial(self, *, quiet: bool = False) -> "Run":
        """The same run on the current thread alone: for Python code or, `quiet`, for use inside a task."""
        return self.child(inline=True, quiet=quiet)

    def begin(self, stage: str) -> None:
        """Name the work that follows."""
        self._stage = stage
        self.report(0, 1)

    def report(self, done: int, total: int) -> None:
        """Tell the caller how far the current stage has come."""
        if self._progress is not None:
            self._progress(self._stage, done, total)

    def check(self) -> None:
        """Leave a task, between two kernel calls, if the work was abandoned. Let the exception that it raises pass."""
        if self.stop[0]:
            raise Stopped
        if self._is_gauged and self.inline:
            # No other thread is waiting, which could read the gauge.
            self.report(0, 1)

    def map(self, work: Callable[[_Task], _Result], tasks: Sequence[_Task]) -> list[_Result]:
        """`work` for each task, in the tasks' order whatever the number of workers.

        The first error of a task is raised here, and no further task starts. Tasks in threads may still be running.
        """
        results: dict[int, _Result] = {}
        if self.inline:
            for index, task in enumerate(tasks):
                self.check()
                results[index] = work(task)
                self.report(index + 1, len(tasks))
        elif tasks:
            self._in_threads(work, tasks, results)
        return [results[index] for index in range(len(tasks))]

    def call(self, work: Callable[..., _Result], *arguments: Any) -> _Result:
        """`work(*arguments)`. Unless the run is inline, it goes to a thread, so that Ctrl-C need not wait for it."""
        return self.map(lambda _: work(*arguments), [None])[0]

    def map_slices(self, work: Callable[[slice], _Result], count: int, step: int) -> list[_Result]:
        """`work` for consecutive slices of `range(count)`, each of at most `step`, as in `map`."""
        return self.map(work, [slice(start, min(start + step, count)) for start in range(0, count, step)])

    def _in_threads(
        self, work: Callable[[_Task], _Result], tasks: Sequence[_Task], results: dict[int, _Result]
    ) -> None:
        pending, lock = iter(range(len(tasks))), threading.Lock()

        def drain() -> None:
            while not self.stop[0]:
                with lock:
                    index = next(pending, None)
                if index is None:
                    return
                results[index] = work(tasks[index])

        pool = _threads(os.getpid())
        try:
            running = {pool.submit(drain) for _ in range(min(self.workers, len(tasks)))}
            while running:
                finished, running = wait(running, _POLL_SECONDS, FIRST_EXCEPTION)
                for future in finished:
                    future.result()
                self.report(len(results), len(tasks))
        except BaseException:
            # A worker may be inside the compiler, which cannot be interrupted: do not wait for it.
            self.stop[0] = True
            raise


@functools.cache
def _threads(_process: int) -> ThreadPoolExecutor:
    """One pool for each process, as a fork has none of its parent's threads. It starts a thread only if none is idle.

    Starting threads for every step would be up to a third of a small build's time.
    """
    return ThreadPoolExecutor(sys.maxsize, "hpwcore")


def positive_integer(value: Any, name: str) -> int:
    """A count given by the caller, checked. Whole floats such as 1e6 are accepted."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not (float(value) >= 1 and value % 1 == 0):
        raise InputError(f"{name} must be a whole number of at least 1, not {value!r}.")
    return int(float(value))


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
