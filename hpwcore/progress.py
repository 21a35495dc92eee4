"""Progress bars on standard error, and a word on the first compilation."""

import contextlib
import sys
import time
from collections.abc import Iterator

from hpwcore.errors import InputError
from hpwcore.execution import Progress

_QUIET_SECONDS = 0.5
_LOG_SECONDS = 5.0


@contextlib.contextmanager
def reporter(progress: Progress | bool | None) -> Iterator[Progress | None]:
    """What a `progress=` argument stands for: nothing, a function of the caller's, or (True) our display."""
    if not progress:
        yield None
    elif callable(progress):
        yield progress
    elif progress is not True:
        raise InputError(f"progress must be True, False or a function(stage, done, total), not {progress!r}.")
    elif sys.stderr.isatty():
        with _bar() as report:
            yield report
    else:
        yield _log()


@contextlib.contextmanager
def _bar() -> Iterator[Progress]:
    from rich import progress
    from rich.console import Console

    columns = progress.TextColumn("{task.description}"), progress.BarColumn(), progress.TimeElapsedColumn()
    display = progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task, started = display.add_task(""), time.monotonic()

    def report(stage: str, done: int, total: int) -> None:
        if time.monotonic() - started > _QUIET_SECONDS:
            display.update(task, description=stage, completed=done, total=total + 1)
            display.start()

    try:
        yield report
    finally:
        if display.live.is_started:
            display.stop()


def _log() -> Progress:
    """A line every few seconds, for a log file."""
    last = time.monotonic()

    def report(stage: str, done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last > _LOG_SECONDS:
            last = time.monotonic()
            print(f"{stage}: {done} of {total} steps", file=sys.stderr)

    return report
