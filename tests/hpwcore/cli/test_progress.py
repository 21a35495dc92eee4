import io
import sys
import threading
import types

import pytest

import hpwcore
from hpwcore._util import progress


class Terminal(io.StringIO):
    def __init__(self, awaited):
        super().__init__()
        self.awaited, self.seen = awaited, threading.Event()

    def isatty(self):
        return True

    def write(self, text):
        written = super().write(text)
        if self.awaited in text:
            self.seen.set()
        return written


@pytest.fixture(autouse=True)
def capable_terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    for variable in ("TTY_COMPATIBLE", "TTY_INTERACTIVE"):
        monkeypatch.delenv(variable, raising=False)


def test_a_bar_opens_without_any_report_and_gives_the_cursor_back(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal("[bold]Reading"))
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    with progress.display("[bold]Reading"):
        assert terminal.seen.wait(60)
    assert terminal.getvalue().rindex("\x1b[?25h") > terminal.getvalue().rindex("\x1b[?25l")
    assert sys.stderr is terminal


def test_quick_work_shows_nothing(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal(""))
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 3600)
    with progress.reporter(True) as report:
        report("Routing", 1, 2)
    assert not terminal.getvalue()


@pytest.mark.parametrize(("interval", "logged"), [(-1, "Saving\nRouting: 25%\n"), (3600, "")])
def test_a_log_gets_plain_lines_now_and_then(interval, logged, monkeypatch, capsys):
    monkeypatch.setattr(progress, "_LOG_SECONDS", interval)
    with progress.reporter(True) as report:
        report("Saving", 0, 1)
        report("Routing", 1, 4)
    assert capsys.readouterr() == ("", logged)


def test_anything_else_is_refused():
    with pytest.raises(hpwcore.InputError, match="progress must be"):
        hpwcore.build([0, 1], progress="yes")


class Log(list):
    write = list.append

    def isatty(self):
        return False

    def flush(self):
        pass


def logged(monkeypatch, reports, end, first_stage=""):
    """Each write to a log, for reports that are made at given seconds."""
    clock = types.SimpleNamespace(monotonic=lambda: now)
    monkeypatch.setattr(progress, "time", clock)
    monkeypatch.setattr(sys, "stderr", log := Log())
    now = 0
    with progress.display(first_stage) as report:
        for now, *state in reports:  # noqa: B007
            report(*state)
        now = end
    return log


def test_a_long_stage_gets_whole_lines_and_an_end_and_a_quick_one_nothing(monkeypatch):
    reports = [(4, "Labelling", 0, 1), (6, "Finding pairs", 0, 1), (12, "Finding pairs", 0, 1)]
    reports += [(13, "Finding pairs", 1, 4), (18, "Finding pairs", 2, 4), (20, "Saving", 0, 1)]
    assert logged(monkeypatch, reports, 21, "Reading") == [
        "Finding pairs: at work after 6 s\n",
        "Finding pairs: 50% after 12 s\n",
        "Finding pairs: done in 14 s\n",
    ]


@pytest.mark.parametrize(("stage", "shown"), [("", "Working"), ("Two\nlines", "Two lines")])
def test_a_line_names_its_stage_whatever_a_plugin_reports(stage, shown, monkeypatch):
    lines = logged(monkeypatch, [(0, stage, 0, 1), (6, stage, 5, 4)], 7)
    assert lines == [f"{shown}: 100% after 6 s\n", f"{shown}: done in 7 s\n"]


def test_work_that_makes_no_reports_is_logged_at_its_end(monkeypatch):
    assert logged(monkeypatch, [], 9, "Reading") == ["Reading: done in 9 s\n"]


def test_a_stage_that_will_take_minutes_says_so_in_its_first_line(monkeypatch):
    reports = [(second, "Finding relays", second, 606) for second in range(7)]
    assert logged(monkeypatch, reports, 6)[0] == "Finding relays: 1% after 6 s (about 10 minutes more at this pace)\n"


def test_the_wait_for_the_compiler_is_no_part_of_the_pace(monkeypatch):
    reports = [(0, "Finding relays", 0, 100), *((40 + k, "Finding relays", 1 + 2 * k, 100) for k in range(8))]
    assert not any("pace" in line for line in logged(monkeypatch, reports, 48))
