"""Small studies, rows, and ways to wait for their processes."""

import contextlib
import time
from pathlib import Path
from unittest import mock

import psutil
import pytest

from hpwcore.study import COLUMNS, MACHINE_DEPENDENT

MISCHIEF = Path(__file__).parent / "plugins" / "mischief.py"
_PATIENCE_SECONDS = 600


@pytest.fixture(scope="module")
def plain_reports():
    """Leaves the plots out of the reports, for tests of other things. They take longer to draw than small runs do."""
    with mock.patch("hpwcore.study.writing.report._plots", return_value=[]):
        yield


def small_study(*backends, **keys):
    """Thirty uniform points under these backends, with the mischief plugin."""
    datasets = [{"generator": "uniform", "n": 30}]
    return {"plugins": [MISCHIEF], "datasets": datasets, "backends": list(backends)} | keys


def mischief(act, value=None, name=None):
    """A backend, named after its act, whose chooser misbehaves."""
    return {"name": name or act, "representatives": f"mischief:act={act},value={value}"}


def row(backend="b", **values):
    """A finished run's row."""
    labels = {"dataset": "d", "dataset_variant": "", "backend": backend, "backend_variant": "", "seed": 0}
    return dict.fromkeys(COLUMNS) | labels | {"status": "ok"} | values


def portable_figures(rows):
    """The rows, less what depends on the machine."""
    return [{key: value for key, value in one.items() if key not in MACHINE_DEPENDENT} for one in rows]


def wait_until(condition):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


def caught_at(gate):
    """The ids of the process that hangs at a mischief gate, and of its parent."""
    wait_until(gate.exists)
    return tuple(map(int, gate.read_text().split()))


def has_ended(pid):
    with contextlib.suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    return True
