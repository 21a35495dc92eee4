"""A worker process. It reads pickled jobs from standard input, and answers with `(kind, value)` messages."""

import contextlib
import os
import pickle
import queue
import shutil
import sys
import threading
from typing import IO, Any

from hpwcore.study.grid.shipping import unpack


def serve(scratch: str) -> None:
    """Take a registry and then jobs, until the other end closes the pipe or dies."""
    requests, answers = _private(0, "rb"), _private(1, "wb")
    # What a plugin prints or reads must not touch the messages.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox, scratch), daemon=True).start()
    lock = threading.Lock()

    def send(kind: str, value: Any) -> None:
        with lock, contextlib.suppress(BrokenPipeError):  # then `_listen` is about to end the process
            pickle.dump((kind, value), answers)
            answers.flush()

    try:
        from hpwcore.study.execution.bench import Bench

        bench = Bench(unpack(inbox.get(), scratch), send, scratch)
    except Exception as error:
        send("broken", f"{type(error).__name__}: {error}")
        return
    while True:
        job, payload = inbox.get()
        send("done", bench.run(pickle.loads(job), payload))


def _private(descriptor: int, mode: str) -> IO[bytes]:
    return os.fdopen(os.dup(descriptor), mode)


def _listen(requests: IO[bytes], inbox: "queue.SimpleQueue[Any]", scratch: str) -> None:
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        # The study is over, or was killed. A run in progress must not outlive it.
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(0)


if __name__ == "__main__":
    serve(sys.argv[1])
