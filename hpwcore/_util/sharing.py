"""What the tasks of one build share: their buffers, and the count of their edges."""

import queue
import threading
from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

from hpwcore._util.budget import over_budget
from hpwcore._util.execution import Run

_Buffers = TypeVar("_Buffers")


class BufferPool(Generic[_Buffers]):
    """Lends sets of buffers to tasks, so that only as many are made as tasks run at once.

    Kernels cannot allocate, and buffers as large as the input would cost too much to make for each task.
    Any task may get any set, so a result must not depend on what an earlier task left in it.

    Args:
        make: Returns a new set of buffers.
    """

    def __init__(self, make: Callable[[], _Buffers]) -> None:
        self._make = make
        self._idle: queue.SimpleQueue[_Buffers] = queue.SimpleQueue()

    def borrow(self) -> _Buffers:
        """A set that no other task has."""
        try:
            return self._idle.get_nowait()
        except queue.Empty:
            return self._make()

    def give_back(self, buffers: _Buffers) -> None:
        """Let another task have a set: the one that was borrowed, or a larger one in its place."""
        self._idle.put(buffers)

    def drain(self) -> Iterator[_Buffers]:
        """Take every set out of the pool, once the tasks have ended."""
        while not self._idle.empty():
            yield self._idle.get()


class EdgeCounter:
    """Adds up the edges that the tasks of a build on n items make, and keeps them within `run.max_edges`.

    Args:
        remedy: What the refusal advises, other than a larger budget, if the usual advice does not fit.
    """

    def __init__(self, run: Run, n: int, remedy: str | None = None) -> None:
        self._budget, self._n, self._remedy = run.max_edges, n, remedy
        self._lock = threading.Lock()
        self.count: float = 0

    def add(self, edges: float) -> None:
        """Count more edges, from any thread. Raises `BudgetError` if the total passes the budget."""
        with self._lock:
            self.count += edges
        if self._budget is not None and self.count > self._budget:
            raise over_budget(self._budget, self._n, remedy=self._remedy)
