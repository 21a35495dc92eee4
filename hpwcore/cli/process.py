"""Runs the app as a process: its streams, its exit status, and a prompt end after Ctrl-C."""

import contextlib
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from hpwcore.cli import status


def run(arguments: Sequence[str] | None = None) -> int:
    """Run one command line in this process, and return its exit status."""
    try:
        from hpwcore.cli.app import app

        app(args=arguments, prog_name="hpw")
    except KeyboardInterrupt:
        return status.INTERRUPTED
    except SystemExit as stop:
        if not isinstance(stop.code, int | None):
            raise
        return stop.code or status.OK
    return status.OK


def main() -> NoReturn:
    """The entry point of `hpw`."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    code = run()
    if code in (status.OK, status.CHECK_FAILED) or (_flushed() and code != status.INTERRUPTED):
        sys.exit(code)
    # A normal exit would wait for a worker that is inside the compiler, and complain of a closed pipe.
    os._exit(code)


def _flushed() -> bool:
    with contextlib.suppress(OSError, AttributeError):
        sys.stderr.flush()
        sys.stdout.flush()
        return True
    return False
