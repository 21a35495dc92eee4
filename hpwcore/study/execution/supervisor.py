"""Keeps runs in processes of their own, where they can be timed out, measured, and crash without harm.

A process serves one run after another, since starting one takes longer than most runs.
"""

import contextlib
import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from typing import Any

from hpwcore.errors import PluginError
from hpwcore.study.columns import CRASHED, TIMEOUT, Row

# Starting and compiling are off the run's clock, but must end some time.
_MOST_UNTIMED_SECONDS = 900.0
_LIBRARY_THREADS = "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"


class Closed(Exception):
    """The pool was closed during a run, so the run has no row."""


class Pool:
    """Worker processes, started when needed. Any number of threads may call `run`."""

    def __init__(self, registry: bytes, timeout: float, threads: int) -> None:
        self._registry, self._timeout, self._threads = registry, timeout, threads
        self._workers: dict[_Worker, bool] = {}
        """Whether each is busy."""
        self._closed, self._lock = False, threading.Lock()

    def run(self, job: bytes, payload: bytes) -> Row:
        """The figures and the status of a pickled job."""
        worker = self._acquire()
        try:
            row = worker.run(job, payload, self._timeout)
        except BaseException:
            worker.stop()
            raise
        finally:
            with self._lock:
                self._workers[worker] = False
        if self._closed:
            raise Closed
        return row

    def stop_idle(self) -> None:
        """End the processes that have no run."""
        with self._lock:
            for worker in [worker for worker, busy in self._workers.items() if not busy]:
                worker.stop()
                del self._workers[worker]

    def close(self) -> None:
        """End every process, whatever it is doing."""
        with self._lock:
            self._closed = True
            for worker in self._workers:
                worker.stop()

    def _acquire(self) -> "_Worker":
        with self._lock:
            if self._closed:
                raise Closed
            idle = (worker for worker, busy in self._workers.items() if not busy and worker.alive)
            worker = next(idle, None) or _Worker(self._registry, self._threads)
            self._workers[worker] = True
            return worker


class _Worker:
    def __init__(self, registry: bytes, threads: int) -> None:
        self._unsent: list[Any] = [registry]
        self._scratch = tempfile.mkdtemp(prefix="hpw-study-")
        self._messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        imports = os.pathsep.join(map(os.path.abspath, sys.path))
        # Not multiprocessing: it would run the caller's script again, and Dask's daemons may not use it.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "hpwcore.study.execution.worker", self._scratch],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **dict.fromkeys(_LIBRARY_THREADS, str(threads)), "PYTHONPATH": imports},
            process_group=0 if os.name == "posix" else None,  # Ctrl-C is for the study alone
        )
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def run(self, job: bytes, payload: bytes, timeout: float) -> Row:
        self._send(*self._unsent, (job, payload))
        self._unsent.clear()
        row: Row = {}
        activity, left, compiling = "starting", timeout, False
        while True:
            timed, since = activity != "starting" and not compiling, time.monotonic()
            limit = min(max(left, 0), threading.TIMEOUT_MAX) if timed else _MOST_UNTIMED_SECONDS
            try:
                kind, value = self._messages.get(timeout=limit)
            except queue.Empty:
                self.stop()
                spent = f"{timeout if timed else limit:g} s, while {'compiling' if compiling else activity}"
                return row | {"status": TIMEOUT, "reason": f"Stopped after {spent}. Raise the study's timeout."}
            left -= (time.monotonic() - since) * timed
            match kind:
                case "figures":
                    row |= value
                case "activity":
                    activity = value
                case "compiling":
                    compiling = value
                case "restart":
                    left = timeout
                case "done":
                    return {**row, **value}
                case "broken":
                    raise PluginError(f"A worker cannot load the study's plugins ({value}). Install them there.")
                case _:
                    return row | {"status": CRASHED, "reason": self._epitaph(activity)}

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        assert self._process.stdin is not None
        with contextlib.suppress(OSError):
            self._process.stdin.close()
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _send(self, *requests: Any) -> None:
        assert self._process.stdin is not None
        with contextlib.suppress(OSError, ValueError):  # a dead worker is noticed by its silence
            for request in requests:
                pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()

    def _listen(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as answers, contextlib.suppress(Exception):
            while True:
                self._messages.put(pickle.load(answers))
        self._messages.put(("ended", None))

    def _epitaph(self, activity: str) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(5)
        self.stop()
        status = self._process.returncode
        if status >= 0:
            return f"The worker process exited with status {status} while {activity}."
        name = next((known.name for known in signal.Signals if known == -status), f"signal {-status}")
        hint = " If memory ran out, set max_edges or run fewer jobs at once." if name == "SIGKILL" else ""
        return f"The worker process was killed by {name} while {activity}.{hint}"
