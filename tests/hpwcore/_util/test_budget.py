"""The edge budget, and the "High dimension" kind of input."""

import re
import subprocess
import sys

import numpy as np
import pytest

import hpwcore as hpw
from hpwcore._util import budget

UNDER_4_GB = """
import resource, numpy as np, hpwcore as hpw
resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2)
try:
    hpw.build(np.random.default_rng(0).random((200_000, {})), stretch={})
except hpw.BudgetError as error:
    print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a limit on the address space")
@pytest.mark.parametrize(("dimensions", "stretch"), [(50, 2), (2, 1.0001)])
def test_a_hopeless_build_is_refused_from_an_estimate_under_4_gb(dimensions, stretch):
    command = [sys.executable, "-c", UNDER_4_GB.format(dimensions, stretch)]
    message = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert re.search(r"needs about .* edges.*Raise the stretch", message)
    assert int(re.search(r"max_edges=([\d,]+)", message)[1].replace(",", "")) < 4e9 / 24


@pytest.mark.parametrize("dimensions", [2, 5])
def test_the_estimate_is_of_the_right_size_and_spares_a_network_that_fits(dimensions):
    points = np.random.default_rng(0).random((4000, dimensions))
    edges = hpw.build(points).n_edges
    assert hpw.build(points, max_edges=edges).n_edges == edges
    with pytest.raises(hpw.BudgetError, match="needs about") as refusal:
        hpw.build(points, max_edges=edges // 10)
    assert edges / 4 < float(re.search(r"about (\S+) edges", str(refusal.value))[1]) < 2 * edges


def test_the_default_follows_the_memory(monkeypatch):
    monkeypatch.setattr(budget, "available_memory", lambda: 10**6)
    with pytest.raises(hpw.BudgetError, match="what memory allows"):
        hpw.build(np.random.default_rng(0).random((3000, 2)))


def write_files(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)


def test_every_control_group_above_the_process_counts(tmp_path):
    limits = {"": "max", "a/": "1000", "a/b/": "5000"}
    write_files(tmp_path, {f"{group}memory.max": limit for group, limit in limits.items()} | {"own": "0::/a/b\n"})
    for group in limits:
        write_files(tmp_path, {f"{group}memory.current": "300", f"{group}memory.stat": "anon 9\ninactive_file 50\n"})
    assert list(budget._container_room(tmp_path / "own", tmp_path)) == [4750, 750]


def test_control_groups_of_version_1(tmp_path):
    files = {"limit_in_bytes": "1000", "usage_in_bytes": "300", "stat": "total_inactive_file 50\n"}
    write_files(tmp_path, {f"memory/memory.{name}": text for name, text in files.items()})
    write_files(tmp_path, {"own": "5:cpu:/\n4:memory:/hidden/by/the/container\n"})
    assert list(budget._container_room(tmp_path / "own", tmp_path)) == [750]


@pytest.mark.parametrize(
    ("line", "mount"),
    [("0::/", ""), ("4:memory:/", "memory"), *(("4:cpu,memory:/", m) for m in ("cpu,memory", "memory,cpu", "memory"))],
)
@pytest.mark.parametrize(
    ("statistics", "room"),
    [
        (None, 100),
        ("odd\n", 100),
        ("{0}active_file 500\n{0}inactive_file 50\n{0}shmem 200\n", 650),
        ("{0}active_file 950\n", 1000),
    ],
)
def test_a_limit_counts_on_any_mount_and_cached_files_do_not(tmp_path, line, mount, statistics, room):
    limit, usage, prefix = ("limit_in_bytes", "usage_in_bytes", "total_") if mount else ("max", "current", "")
    files = {limit: "1000\n", usage: "900\n"} | ({"stat": statistics.format(prefix)} if statistics else {})
    write_files(tmp_path / mount, {f"memory.{name}": text for name, text in files.items()})
    write_files(tmp_path, {"own": f"7:name=other:/\n{line}\n"})
    assert list(budget._container_room(tmp_path / "own", tmp_path)) == [room]


@pytest.mark.parametrize(
    ("size", "available", "words"),
    [
        (1e8, 3e7, "100 MB, and 30 MB"),
        (2.5e9, 9e8, "2.5 GB, and 900 MB"),
        (4.02e9, 4.01e9, "4.02 GB, and 4.01 GB"),
    ],
)
def test_a_refusal_gives_two_sizes_that_differ(monkeypatch, size, available, words):
    monkeypatch.setattr(budget, "available_memory", lambda: available)
    with pytest.raises(hpw.BudgetError, match=f"would take {words} are available"):
        hpw.require_memory(size, "This", "Ask for less.")
