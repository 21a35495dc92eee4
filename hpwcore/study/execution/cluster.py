"""Runs a study on a Dask cluster. Jobs, data and plugin files travel over its connections, never by disk.

Tasks name only standard functions and bytes, so the scheduler itself needs no hpwcore.
"""

import asyncio
import contextlib
import functools
import operator
import pickle
import pkgutil
import queue
import time
import uuid
import warnings
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError, ThreadPoolExecutor
from typing import Any

from hpwcore._version import __version__
from hpwcore.errors import HpwError, InputError, import_extra
from hpwcore.study.columns import CRASHED, FAILED, Row
from hpwcore.study.execution import remote
from hpwcore.study.execution.local import Record
from hpwcore.study.grid.definition import Case, Study

CONNECT_SECONDS = 5.0
WORKERLESS_SECONDS = 120.0
_POLL_SECONDS = 1.0
_FETCH_SECONDS = 10.0
_RESUME = "Finished runs are kept: run the study again to resume."


class ClusterError(HpwError):
    """The scheduler cannot be reached, or its workers cannot run the study."""


def run_on_dask(study: Study, cases: Mapping[str, Case], record: Record, scheduler: Any) -> None:
    """Run the cases on a scheduler, given by its address or as a `Client`, and record each as it ends."""
    session = uuid.uuid4().hex
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    with _connected(scheduler) as client:
        runs = _submit(client, study, cases, session)
        try:
            for future in runs:
                future.add_done_callback(finished.put)
            while runs:
                future = _while_staffed(client, lambda: finished.get(timeout=_POLL_SECONDS))
                record(runs.pop(future), _while_staffed(client, functools.partial(_result, future)))
        finally:
            if client.status == "running":
                with contextlib.suppress(OSError, CancelledError):
                    client.cancel(list(runs))
                    client.run(remote.close_session, session, on_error="ignore")


@contextlib.contextmanager
def _connected(scheduler: Any) -> Iterator[Any]:
    distributed = import_extra("distributed", "dask", "A study on a scheduler")
    if isinstance(scheduler, distributed.Client):
        yield scheduler
        return
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise InputError(f"Give the scheduler as an address such as tcp://host:8786, or a Client, not {scheduler!r}.")
    try:
        # On a thread of its own, as the caller's may already run an event loop.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(asyncio.run, _greet(distributed, scheduler)).result()
        client = distributed.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, AssertionError) as error:
        raise ClusterError(
            f"No Dask scheduler answers at {scheduler} ({str(error) or 'it stays silent'}). "
            "Start one with `dask scheduler` and give the address that it prints, "
            "or leave out --scheduler to run on this machine."
        ) from error
    with client:
        yield client


async def _greet(distributed: Any, address: str) -> None:
    """A `Client` waits for ever on a port that listens and says nothing, so try the handshake first."""
    credentials = distributed.Security().get_connection_args("client")
    connecting = distributed.comm.connect(address, CONNECT_SECONDS, **credentials)
    await (await asyncio.wait_for(connecting, 2 * CONNECT_SECONDS)).close()


def _submit(client: Any, study: Study, cases: Mapping[str, Case], session: str) -> dict[Any, str]:
    with warnings.catch_warnings():
        # Data go in as tasks, large or not: what is scattered is lost with the worker that holds it.
        warnings.filterwarnings("ignore", "Sending large graph")
        payloads = {case.payload for case in cases.values()}
        held = {payload: client.submit(bytes, payload, key=f"hpw-data-{uuid.uuid4().hex}") for payload in payloads}
        settings = pickle.dumps((session, __version__, study.registry, study.timeout, study.threads))
        run = client.submit(pkgutil.resolve_name, f"{remote.__name__}:run", key=f"hpw-code-{session}")
        runs = {}
        for key, case in cases.items():
            arguments = settings, pickle.dumps(case.job), held[case.payload]
            runs[client.submit(operator.call, run, *arguments, key=f"hpw-run-{session}{key}")] = key
        return runs


def _while_staffed(client: Any, attempt: Callable[[], Any]) -> Any:
    """Repeat an attempt that times out, for as long as a worker is there to bring it to an end."""
    staffed = time.monotonic()
    while True:
        with contextlib.suppress(queue.Empty, TimeoutError):
            return attempt()
        if _has_workers(client):
            staffed = time.monotonic()
        elif time.monotonic() - staffed > WORKERLESS_SECONDS:
            raise ClusterError(
                f"The scheduler has had no worker for {WORKERLESS_SECONDS:g} s. Start one with `dask worker`. {_RESUME}"
            )


def _has_workers(client: Any) -> bool:
    try:
        if client.status == "running":
            return bool(client.nthreads())
    except (OSError, CancelledError) as error:
        raise _lost() from error
    raise _lost()


def _result(future: Any) -> Row:
    """A finished run's row. It stays on its worker until it is fetched, and is made again if that one leaves."""
    try:
        return dict(future.result(_FETCH_SECONDS))
    except Exception as error:
        # The task's own error may be of any class, so only the task's state tells it from the connection's.
        if future.status == "error":
            return _setback(future.exception())
        if isinstance(error, OSError | CancelledError) and not isinstance(error, TimeoutError):
            raise _lost() from error
        raise


def _setback(error: BaseException) -> Row:
    """What a task raised on its worker."""
    from distributed import KilledWorker

    if isinstance(error, KilledWorker):
        return {"status": CRASHED, "reason": "Every Dask worker that took this run died. Give the workers more memory."}
    if isinstance(error, ImportError):
        raise ClusterError(f"A Dask worker cannot run studies ({error}). Install hpwcore on every worker.") from error
    if isinstance(error, HpwError):
        raise error
    reason = f"{type(error).__name__} on a Dask worker: {error}. Mend that worker, and run the study again."
    return {"status": FAILED, "reason": reason}


def _lost() -> ClusterError:
    return ClusterError(f"The connection to the Dask scheduler was lost. {_RESUME}")
