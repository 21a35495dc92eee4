"""Progress on standard error: a bar on a terminal, whole lines in a log, nothing for quick work."""

import contextlib
import sys
import threading
import time
from collections.abc import Iterator

from hpwcore._util.execution import Progress
from hpwcore.errors import InputError

_QUIET_SECONDS = 0.5
_TIMED_SECONDS = 2.0
_LOG_SECONDS = 5.0
# A forecast is given from the pace of at least so many seconds, and only of a wait of at least so many.
_PACE_SECONDS, _LONG_SECONDS = 3.0, 90.0


@contextlib.contextmanager
def reporter(progress: Progress | bool | None) -> Iterator[Progress | None]:
    """What a `progress=` argument stands for: nothing, a function of the caller's, or (True) our display."""
    if not progress:
        yield None
    elif callable(progress):
        yield progress
    elif progress is True:
        with display() as report:
            yield report
    else:
        raise InputError(f"progress must be True, False or a function(stage, done, total), not {progress!r}.")


@contextlib.contextmanager
def display(stage: str = "") -> Iterator[Progress]:
    """Our display. Given a `stage`, it also serves work that makes no reports of its own."""
    if sys.stderr is None:
        yield lambda stage, done, total: None
    else:
        with (_bar if sys.stderr.isatty() else _log)(stage) as report:
            yield report


@contextlib.contextmanager
def _bar(first_stage: str) -> Iterator[Progress]:
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    if console.is_dumb_terminal:
        with _log(first_stage) as log:
            yield log
        return
    columns = (
        progress.SpinnerColumn("line" if console.options.ascii_only else "dots"),
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TimeElapsedColumn(),
    )
    bar = progress.Progress(*columns, console=console, transient=True, refresh_per_second=5, redirect_stdout=False)
    task = bar.add_task(first_stage, total=None)

    forecast = _Forecast()

    def report(stage: str, done: int, total: int) -> None:
        # A bar that is full stops its spinner and its clock for good, and more stages may follow.
        bar.update(
            task, description=stage + forecast.of(stage, done, total), completed=done, total=total * 1.001 + 0.001
        )

    # By a timer, since reading, saving and compiling make no reports.
    opening = threading.Timer(_QUIET_SECONDS, bar.start)
    try:
        opening.start()
        yield report
    finally:
        opening.cancel()
        if opening.is_alive():
            opening.join()
        if bar.live.is_started:
            bar.stop()


@contextlib.contextmanager
def _log(first_stage: str) -> Iterator[Progress]:
    log = _Log(first_stage)
    yield log.report
    log.finish()


class _Forecast:
    """Tells how long a stage will still take, once that is minutes."""

    def __init__(self) -> None:
        self._stage, self._share, self._since, self._first_share = "", 0.0, 0.0, 0.0

    def of(self, stage: str, done: int, total: int) -> str:
        """Take note of a report, and return the words to add to it, which are mostly none."""
        share, now = done / max(total, 1), time.monotonic()
        # The clock starts with the first step that is done, as the time before may have gone to the compiler.
        if stage != self._stage or not share or not self._share:
            self._since, self._first_share = now, share
        self._stage, self._share = stage, share
        if now - self._since < _PACE_SECONDS or share <= self._first_share:
            return ""
        left = (now - self._since) * (1 - share) / (share - self._first_share)
        if left < _LONG_SECONDS:
            return ""
        amount = f"{left / 60:.0f} minutes" if left < 7200 else f"{left / 3600:,.0f} hours"
        return f" (about {amount} more at this pace)"


class _Log:
    """For a stage that takes long, a line every few seconds and one at its end. Quick stages leave none."""

    def __init__(self, stage: str) -> None:
        self._forecast = _Forecast()
        self._begin(stage)

    def report(self, stage: str, done: int, total: int) -> None:
        if stage != self._stage:
            self.finish()
            self._begin(stage)
        outlook = self._forecast.of(stage, done, total)
        if time.monotonic() - self._written > _LOG_SECONDS:
            seconds = time.monotonic() - self._begun
            is_timed = seconds > _TIMED_SECONDS
            share = f": {min(done / total, 1):.0%}" if total > 1 else ": at work" if is_timed else ""
            self._write(share + (f" after {seconds:,.0f} s" if is_timed else "") + outlook)

    def finish(self) -> None:
        if (seconds := time.monotonic() - self._begun) > max(_LOG_SECONDS, _TIMED_SECONDS):
            self._write(f": done in {seconds:,.0f} s")

    def _begin(self, stage: str) -> None:
        self._stage = stage
        self._begun = self._written = time.monotonic()

    def _write(self, state: str) -> None:
        self._written = time.monotonic()
        # One write, since `print` makes two, between which another thread or process may put its own text.
        sys.stderr.write(f"{' '.join(self._stage.split()) or 'Working'}{state}\n")
        sys.stderr.flush()
