"""What a Dask worker does with a run: it supervises a process of its own, exactly as a local study does."""

import pickle
import threading

from hpwcore._version import __version__
from hpwcore.errors import InputError
from hpwcore.study.columns import Row
from hpwcore.study.execution.supervisor import Pool

# A study that is killed cannot close its session, so processes that are left idle end by themselves.
_IDLE_SECONDS = 30.0
_pools: dict[str, Pool] = {}
_timers: dict[str, threading.Timer] = {}
_lock = threading.Lock()


def run(settings: bytes, job: bytes, payload: bytes) -> Row:
    """One run's figures and status."""
    session, version, *options = pickle.loads(settings)
    if version != __version__:
        raise InputError(f"A Dask worker has hpwcore {__version__}, not {version}. Install one version everywhere.")
    with _lock:
        pool = _pools.setdefault(session, Pool(*options))
    try:
        return pool.run(job, payload)
    finally:
        timer = threading.Timer(_IDLE_SECONDS, pool.stop_idle)
        timer.daemon = True
        with _lock:
            if session in _timers:
                _timers[session].cancel()
            _timers[session] = timer
        timer.start()


def close_session(session: str) -> None:
    """End a study's processes on this worker."""
    with _lock:
        pool, timer = _pools.pop(session, None), _timers.pop(session, None)
    if timer is not None:
        timer.cancel()
    if pool is not None:
        pool.close()
