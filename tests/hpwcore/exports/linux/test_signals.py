"""An export that a signal stops at any of its steps, or that meets another."""

import itertools
import os
import shutil
import signal
import sys

import pytest

import hpwcore as hpw
from hpwcore.exports.linux.folder import replace_files
from tests.support.oracles.hosts import CITIES, contents, host_rows, named_network, write_hosts

pytestmark = [
    pytest.mark.skipif(os.name != "posix", reason="needs fork and POSIX signals"),
    pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning"),
]

MARK = "# Written by hpw export --linux. The next export replaces this file.\n"
OLD, NEW = (
    [(host, {"apply.sh": f"{MARK}{hosts}", "routes": f"{MARK}{hosts}"}) for host in hosts] for hosts in ("ab", "bc")
)
STEPS = {"open", "os.mkdir", "os.rename", "os.remove", "os.rmdir"}


def written(folder, *exports):
    """The contents after these exports, to a folder that also holds a file of its owner's."""
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "b").mkdir(parents=True)
    (folder / "b" / "mine").write_text("mine")
    for files in exports:
        replace_files(folder, files)
    return contents(folder)


def status_when_signalled(folder, number, first_step):
    """Export in a child that gets the signal before one step, and before every later one."""
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    steps, status = itertools.count(), 1
    try:
        if number != signal.SIGKILL:
            signal.signal(number, signal.default_int_handler if number == signal.SIGINT else signal.SIG_DFL)
        sys.addaudithook(lambda event, _: event in STEPS and next(steps) >= first_step and signal.raise_signal(number))
        replace_files(folder, NEW)
        status = 0
    except KeyboardInterrupt:
        status = 130
    finally:
        os._exit(status)


def test_after_a_signal_the_folder_is_the_old_one_or_the_new_one(tmp_path):
    folder, outcomes = tmp_path / "mesh", []
    whole = written(folder, OLD), written(folder, NEW)
    numbers = itertools.cycle([signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGUSR1, signal.SIGALRM])
    for step, number in enumerate(numbers):
        written(folder, OLD)
        if not (status := status_when_signalled(folder, number, step)):
            break
        assert status == (130 if number == signal.SIGINT else -number)
        outcomes.append(whole.index(contents(folder)))
    assert min(outcomes.count(0), outcomes.count(1)) > 5


def test_after_a_kill_a_half_says_so_and_the_next_export_sweeps_up(tmp_path):
    folder, halves = tmp_path / "mesh", 0
    old, new = written(folder, OLD), written(folder, NEW)
    for step in itertools.count():
        written(folder, OLD)
        if not status_when_signalled(folder, signal.SIGKILL, step):
            break
        seen = {name: text for name, text in contents(folder).items() if not name.startswith(".")}
        if seen not in (old, new):
            halves += 1
            assert b"Apply none of it" in seen.pop("UNFINISHED EXPORT.txt")
            assert seen.items() <= old.items() or seen.items() <= new.items()
            assert all(f"{host}/routes" in seen for host in "abc" if f"{host}/apply.sh" in seen)
        replace_files(folder, NEW)
        assert contents(folder) == new
    assert halves > 5


def test_a_handler_that_raises_nothing_lets_the_export_go_on(tmp_path):
    def signalling():
        for each in NEW:
            signal.raise_signal(signal.SIGUSR2)
            yield each

    calls = []
    before = signal.signal(signal.SIGUSR2, handler := lambda *_: calls.append(1))
    try:
        assert written(tmp_path / "mesh", signalling()) == written(tmp_path / "fresh", NEW)
    finally:
        assert signal.signal(signal.SIGUSR2, before) is handler
    assert len(calls) == len(NEW)


@pytest.mark.parametrize("stage", ["Finding the next hops", "Writing the hosts' folders"])
def test_of_two_exports_at_once_one_is_refused_or_both_are_whole(stage, tmp_path):
    hosts, outcomes = write_hosts(tmp_path / "hosts.csv", host_rows()), []

    def export(names, folder, progress=None):
        hpw.export_linux(named_network(names), tmp_path / folder, hosts, progress=progress)
        return contents(tmp_path / folder)

    def rival(now, done, _):
        if now == stage and done == 1:
            try:
                outcomes.append(export(CITIES[2:6], "mesh") == export(CITIES[2:6], "rival"))
            except hpw.WriteError as refusal:
                outcomes.append(str(refusal).partition(" is ")[0])

    assert export(CITIES[:3], "mesh", rival) == export(CITIES[:3], "fresh")
    assert outcomes == ["Another export" if "Writing" in stage else True]


def test_an_export_that_passed_the_first_look_still_meets_the_lock(tmp_path):
    def racing():
        with pytest.raises(hpw.WriteError, match="Another export is writing"):
            replace_files(tmp_path / "mesh", OLD)
        yield from NEW

    assert written(tmp_path / "mesh", racing()) == written(tmp_path / "fresh", NEW)
