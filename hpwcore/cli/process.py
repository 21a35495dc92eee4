"""Runs the app as a process: its streams, its exit status, and a prompt end after Ctrl-C."""

import contextlib
import io
import os
import sys
import threading
import traceback
from collections.abc import Sequence
from typing import Any, NoReturn

from hpwcore.cli import status

_SHOW_CURSOR = "\x1b[?25h"


def run(arguments: Sequence[str] | None = None) -> int:
    """Run one command line in this process, and return its exit status."""
    try:
        from hpwcore.cli.app import app

        app(args=arguments, prog_name="hpw")
    except KeyboardInterrupt:
        return status.INTERRUPTED
    except SystemExit as stop:
        # Typer and rich answer a closed pipe with status 1, which is ours for a failed check.
        if isinstance(stop.__context__, BrokenPipeError):
            return status.BROKEN_PIPE
        if not isinstance(stop.code, int | None):
            raise
        return stop.code or status.OK
    return status.OK


def main() -> NoReturn:
    """The entry point of `hpw`."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    usual_hook, sys.unraisablehook = sys.unraisablehook, _notice_lost_interrupt
    try:
        code = run()
    except Exception:
        # A bug, perhaps a plugin's, needs its traceback. Python's own status for it would mean a failed check.
        traceback.print_exc()
        code = status.BAD_INPUT
    finally:
        sys.unraisablehook = usual_hook
    _drop_unwritable_output()
    if code == status.INTERRUPTED and threading.active_count() > 1:
        os._exit(code)  # a normal exit would wait for a worker that is inside the compiler
    sys.exit(code)


def _notice_lost_interrupt(unraisable: Any) -> None:
    """Python discards a Ctrl-C that lands in a finalizer or in a callback from C, and the compiler has many."""
    if not issubclass(unraisable.exc_type, KeyboardInterrupt):
        sys.__unraisablehook__(unraisable)
        return
    with contextlib.suppress(OSError):
        os.write(2, f"{_SHOW_CURSOR if os.isatty(2) else ''}Interrupted.\n".encode())
    os._exit(status.INTERRUPTED)


def _drop_unwritable_output() -> None:
    """Discard output that a closed pipe or a full disk refused, or Python would report it again on exit."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
