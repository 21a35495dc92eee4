"""Studies on a real Dask scheduler and workers, each a process on the loopback interface."""

import contextlib
import json
import pickle
import shutil
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

import hpwcore as hpw
from hpwcore.plugin.files import import_file
from hpwcore.study import ClusterError, generators, run_study
from hpwcore.study.execution import cluster, remote
from tests.support.plugins import experiment
from tests.support.studies import (
    MISCHIEF,
    caught_at,
    has_ended,
    mischief,
    plain_reports,  # noqa: F401
    portable_figures,
    small_study,
    wait_until,
)

pytestmark = pytest.mark.usefixtures("plain_reports")
distributed = pytest.importorskip("distributed")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster(contextlib.ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder, self.processes, self.scheduler = folder, {}, None

    def start(self, role, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOOPBACK, *arguments]
        process = self.enter_context(subprocess.Popen(command, cwd=self.folder))
        self.callback(process.kill)
        self.processes[process.pid] = process
        return process

    def start_scheduler(self):
        file = self.folder / "scheduler.json"
        file.unlink(missing_ok=True)
        self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def start_worker(self):
        return self.start("worker", self.address, "--no-nanny", "--nthreads", "1", "--local-directory", self.folder)


@pytest.fixture(scope="module")
def shared_cluster(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster")) as running:
        yield running


@pytest.fixture
def dask(shared_cluster):
    """A scheduler without workers. It is slow to start, so it serves the next test too unless this one kills it."""
    if shared_cluster.scheduler is None or shared_cluster.scheduler.poll() is not None:
        shared_cluster.start_scheduler()
    yield shared_cluster
    for process in shared_cluster.processes.values():
        if process is not shared_cluster.scheduler:
            process.kill()
    if shared_cluster.scheduler.poll() is None:
        with distributed.Client(shared_cluster.address, set_as_default=False) as client:
            wait_until(lambda: not client.nthreads())


def test_a_cluster_that_loses_a_worker_and_shares_no_file_gives_the_local_figures(dask, tmp_path):
    workers = [dask.start_worker(), dask.start_worker()]
    gate, points, plugin = tmp_path / "gate", tmp_path / "points.csv", tmp_path / "sent.py"
    points.write_text("x,y\n" + "\n".join(f"{x},{y}" for x, y in generators.clustered(60)))
    plugin.write_bytes(MISCHIEF.read_bytes())
    odd = [mischief("gate", gate), mischief("hog", 120), mischief("throw")]
    study = small_study(
        {"tree": ["kd-ball", "quadtree"]},
        {"baseline": "theta"},
        *(backend | {"datasets": "points"} for backend in odd),
        datasets=[{"file": points}, {"generator": "uniform", "n": 150, "dimensions": [2, 3], "seeds": [0, 1]}],
        plugins=[],
        measure={"exhaustive": 100, "routes": 500, "messages": 200},
    )
    registry = hpw.Registry([plugin])
    gate.touch()
    local = run_study(study, tmp_path / "local", registry=registry, jobs=1)
    gate.unlink()

    def remove_files(*_):
        # The first report comes when the study has been read, and before any run.
        points.unlink(missing_ok=True)
        plugin.unlink(missing_ok=True)

    with ThreadPoolExecutor() as threads:
        options = {"registry": registry, "scheduler": dask.address, "progress": remove_files}
        running = threads.submit(run_study, study, tmp_path / "dask", **options)
        wait_until(lambda: gate.exists() or (running.done() and running.result()))
        orphan, victim = caught_at(gate)
        dask.processes[victim].kill()
        result = running.result()
    assert result.counts == {"ok": 15, "impossible": 2, "failed": 1}
    assert portable_figures(result.rows) == portable_figures(local.rows)
    assert [row["backend"] for row in result.rows if (row["peak_memory_mb"] or 0) > 100] == ["hog"]
    wait_until(lambda: has_ended(orphan))
    (survivor,) = (worker for worker in workers if worker.pid != victim)
    assert not psutil.Process(survivor.pid).children()


@pytest.mark.parametrize("listening", [False, True])
def test_an_address_without_a_scheduler(tmp_path, monkeypatch, listening):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.5)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listening:
            ours.listen()
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(ClusterError, match=f"No Dask scheduler answers at {address}"):
            run_study(small_study(), tmp_path, scheduler=address)


@pytest.mark.parametrize("scheduler", ["", 8786, "pigeon://127.0.0.1:0", "tcp://127.0.0.1:port"])
def test_what_is_not_an_address(tmp_path, scheduler):
    with pytest.raises(hpw.HpwError, match="address"):
        run_study(small_study(), tmp_path, scheduler=scheduler)


def test_a_worker_of_another_version_refuses():
    with pytest.raises(hpw.InputError, match="one version everywhere"):
        remote.run(pickle.dumps(("session", "0.0.0", b"", 1.0, 1)), b"", b"")


def test_the_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(hpw.MissingExtraError, match=r"\.\[dask\]"):
        run_study(small_study(), tmp_path, scheduler="unused")


OWN_ITEMS = """
import hpwcore as hpw

class Spot:
    def __init__(self, x):
        self.x = x

class Along(hpw.Metric):
    def bind(self, data):
        assert all(isinstance(item, Spot) for item in data)
        return hpw.CallableSpace(data, lambda a, b: abs(a.x - b.x))

@hpw.hookimpl
def hpw_metrics():
    yield hpw.Backend("along", Along, "On a line.")
"""


def test_faults_of_workers_and_items_of_a_plugins_own_class(dask, tmp_path, monkeypatch):
    worker = dask.start_worker()
    (plugin := tmp_path / "spots.py").write_text(OWN_ITEMS)
    spots = [import_file(plugin).Spot(x) for x in range(9)]
    study = small_study(datasets=[{"data": spots, "metric": "along"}], plugins=[plugin])
    with distributed.Client(dask.address, set_as_default=False) as client:
        client.wait_for_workers(1)
        client.run(exec, "import tempfile; tempfile.tempdir = '/no/such/folder'")
        (failed,) = run_study(study, tmp_path, scheduler=client).rows
        assert (failed["status"], failed["reason"].split()[0]) == ("failed", "FileNotFoundError")

        client.run(exec, "import tempfile; tempfile.tempdir = None")
        result = run_study(study, tmp_path, scheduler=client, progress=lambda *_: plugin.unlink(missing_ok=True))
        assert [(row["status"], row["n_points"]) for row in result.rows] == [("ok", 9)]

        if "halton" in hpw.default_registry().names("generator"):  # the example plugin is installed
            sent = shutil.copy(experiment.__file__, tmp_path)
            datasets = [{"generator": name, "n": 20} for name in ("halton", "ring")]
            study = {"plugins": sent, "datasets": datasets, "measures": ["triangles", "longest"]}
            result = run_study(
                study, tmp_path, scheduler=client, progress=lambda *_: Path(sent).unlink(missing_ok=True)
            )
            assert [(row["status"], row["triangles"] > 0, row["longest_edge"] > 0) for row in result.rows] == [
                ("ok", True, True)
            ] * 2

        def leave_before_the_fetch(future, fetch=cluster._result):
            worker.kill()
            wait_until(lambda: not client.nthreads())
            return fetch(future)

        monkeypatch.setattr(cluster, "_result", leave_before_the_fetch)
        monkeypatch.setattr(cluster, "WORKERLESS_SECONDS", 0.1)
        monkeypatch.setattr(cluster, "_FETCH_SECONDS", 0.5, raising=False)
        with pytest.raises(ClusterError, match="no worker"):
            run_study(small_study(mischief("throw")), tmp_path, scheduler=client)


def test_setbacks_on_a_cluster(dask, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(cluster, "WORKERLESS_SECONDS", 0.1)
        with pytest.raises(ClusterError, match="no worker"):
            run_study(small_study(), tmp_path, scheduler=dask.address)

    worker = dask.start_worker()
    with distributed.Client(dask.address, set_as_default=False) as client:
        result = run_study(small_study(mischief("hang"), mischief("die"), timeout=3), tmp_path, scheduler=client)
        assert client.status == "running"
    assert [row["status"] for row in result.rows] == ["timeout", "crashed"]
    assert worker.poll() is None

    with ThreadPoolExecutor() as threads:
        study = small_study(mischief("gate", tmp_path / "gate"))
        running = threads.submit(run_study, study, tmp_path, scheduler=dask.address)
        caught_at(tmp_path / "gate")
        dask.scheduler.kill()
        dask.scheduler.wait()
        with pytest.raises(ClusterError, match=r"was lost.*resume"):
            running.result()
