"""What only a real process shows: its imports, its streams and its end."""

import errno
import os
import signal
import subprocess
import sys
import warnings

import pytest

import hpwcore
from hpwcore.cli import main
from tests.support.cli import TOWNS, hpw, refusal

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and pipes")
COMMANDS = {"demo", "build", "route", "verify", "info", "backends", "export", "plot", "view", "study"}

# A plugin's import stands in for work that cannot be interrupted.
STUCK_WORKER = """
import threading
from hpwcore import Run
Run().call(lambda: (print("working", flush=True), threading.Event().wait()))
"""
IN_A_FINALIZER = """
import threading
class Slow:
    def __del__(self):
        print("working", flush=True)
        threading.Event().wait()
Slow()
threading.Event().wait()
"""


def process(*arguments, python=(), **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, *python, "-m", "hpwcore", *arguments], **pipes | options)


def finish(child):
    try:
        stdout, stderr = child.communicate(timeout=120)
    finally:
        child.kill()
    return child.returncode, stdout, stderr


def test_help_lists_the_commands_and_imports_nothing_heavy():
    status, stdout, imports = finish(process("--help", python=["-X", "importtime"]))
    packages = {line.rpartition("|")[2].strip().partition(".")[0] for line in imports.splitlines()}
    assert status == 0
    assert {*stdout.split()} >= COMMANDS
    assert packages & {"typer", "numba", "llvmlite", "sklearn", "scipy", "matplotlib", "pandas", "dask"} == {"typer"}


def test_the_version():
    assert hpw("--version").stdout == f"hpwcore {hpwcore.__version__}\n"


@pytest.mark.parametrize("line", ["biuld", "build", "build points.csv", "route net.hpw 0", "info net.hpw --jsno"])
def test_bad_usage(line):
    assert "Usage" in refusal(*line.split())


@pytest.mark.parametrize(
    ("error", "message"),
    [(OSError(errno.ENOSPC, "No space left", "net.hpw"), "net.hpw: No space left"), (MemoryError(), "Memory ran out")],
)
def test_a_failure_of_the_system_is_a_message(error, message, here, monkeypatch):
    def fail(*_):
        warnings.warn("A [bold]remark", stacklevel=1)
        raise error

    monkeypatch.setattr(hpwcore.Network, "save", fail)
    assert f"Warning: A [bold]remark\nError: {message}" in refusal("build", "-", "-o", "net.hpw", stdin=TOWNS)


@posix
@pytest.mark.parametrize("stuck", [STUCK_WORKER, IN_A_FINALIZER], ids=["worker", "finalizer"])
def test_ctrl_c_waits_for_nothing(stuck, here):
    (here / "stuck.py").write_text(stuck)
    child = process("--plugin", "stuck.py", "backends", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    assert child.stdout.readline() == "working\n"
    child.send_signal(signal.SIGINT)
    assert finish(child) == (130, "", "Interrupted.\n")


@posix
@pytest.mark.parametrize("argument", ["backends", "--help"])
def test_a_closed_pipe_is_quiet(argument):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as closed:
        assert finish(process(argument, stdout=closed)) == (141, None, "")


def test_names_survive_an_ascii_terminal(here):
    hpwcore.build(hpwcore.Dataset([[0, 0], [1, 1]], ["Zürich", "東京"])).save("net.hpw")
    status, stdout, _ = finish(process("info", "net.hpw", env={**os.environ, "PYTHONIOENCODING": "ascii"}))
    assert status == 0
    assert r"Z\xfcrich, \u6771\u4eac" in stdout


@posix
def test_a_file_redirected_to_standard_input_is_not_overwritten(here):
    (here / "towns.csv").write_text(TOWNS)
    with open("towns.csv") as redirected:
        assert finish(process("build", "-", "-o", "towns.csv", stdin=redirected))[0] == 2
    assert (here / "towns.csv").read_text() == TOWNS


def test_a_bug_keeps_its_traceback_and_is_not_taken_for_a_failed_check(monkeypatch, capsys):
    monkeypatch.setattr(hpwcore.Registry, "offers", lambda *_: 1 / 0)
    monkeypatch.setattr(sys, "argv", ["hpw", "backends"])
    with pytest.raises(SystemExit, match="2"):
        main()
    assert "ZeroDivisionError" in capsys.readouterr().err
