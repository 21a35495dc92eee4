"""Keeps signals from ending a process in the middle of a change that must be finished or undone."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator
from typing import Any

# Signals that cannot be caught, that report a crash, or that do not end a process.
_LEFT_ALONE = "KILL STOP SEGV BUS FPE ILL TRAP SYS CHLD CONT URG WINCH INFO TSTP TTIN TTOU"


@contextlib.contextmanager
def signals_held() -> Iterator[Callable[[], None]]:
    """Hold back every signal that could end the process, and deliver it when the block has ended.

    The block gets a function to call wherever it is safe to stop. That function runs the Python handlers of the
    signals so far, so Ctrl-C raises `KeyboardInterrupt` there. For a signal without a handler it raises `SystemExit`,
    and the signal ends the process once the block has cleaned up. Only the main thread can hold signals.
    """
    handlers: dict[int, Any] = {}
    held: list[int] = []

    def stop_if_asked() -> None:
        while held:
            if not callable(handler := handlers[held[0]]):
                raise SystemExit(128 + held[0])
            handler(held.pop(0), None)

    with contextlib.ExitStack() as afterwards:
        afterwards.callback(_deliver, held)
        if threading.current_thread() is threading.main_thread():
            left_alone = {getattr(signal, f"SIG{name}", None) for name in _LEFT_ALONE.split()}
            for number in signal.valid_signals() - left_alone:
                if (handler := signal.getsignal(number)) not in (None, signal.SIG_IGN):
                    handlers[number] = handler
                    afterwards.callback(signal.signal, number, handler)
                    signal.signal(number, lambda number, _: held.append(number))
        yield stop_if_asked


def _deliver(numbers: list[int]) -> None:
    # One handler's exception must not swallow the other signals.
    with contextlib.ExitStack() as each:
        for number in dict.fromkeys(reversed(numbers)):
            each.callback(signal.raise_signal, number)
