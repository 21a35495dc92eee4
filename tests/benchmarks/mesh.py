"""The export for BIRD: its size and time, and the seconds that real daemons take to reroute in network namespaces."""

import collections
import functools
import itertools
import sys
import tempfile
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import hpwcore as hpw
from hpwcore.exports.linux.hosts import host_rules
from tests.benchmarks.harness import at_most, heading, median_seconds, row, targets
from tests.support.mesh_lab import BIRD, WIREGUARD, WireGuardMesh
from tests.support.namespaces import eventually, open_lab
from tests.support.oracles.hosts import host_rows, write_hosts
from tests.support.oracles.meshes import hosts, latencies, links_of

# OSPF announces a host's links at most every five seconds, so each event starts after a pause.
_PAUSE = 6


def export_figures(n, daemon, folder):
    """Seconds and bytes for each link."""
    net = hpw.build(hosts(latencies(n), range(n)), links="greedy")
    rows = [
        each | {"address": f"10.77.{k // 250}.{k % 250 + 1}", "endpoint": f"h{k}.example"}
        for k, each in enumerate(host_rows(net.names))
    ]
    export = functools.partial(hpw.export_linux, net, folder / "mesh", write_hosts(folder / "hosts.csv", rows))
    with warnings.catch_warnings(action="ignore"):
        seconds = median_seconds(lambda: export(daemon=daemon), 3)
    size = sum(file.stat().st_size for file in (folder / "mesh").glob("*/*"))
    row(daemon or "static", n, f"{net.n_edges:,}", f"{seconds:.2f}", f"{size / 1e6:.1f}")
    return np.array([seconds, size]) / net.n_edges


def on_exports(folder):
    heading("Exports of greedy links", "routes", "hosts", "links", "seconds", "MB")
    few, many, _, _ = (export_figures(n, daemon, folder) for daemon in ("bird", None) for n in (122, 490))
    targets("The export for BIRD, 490 hosts against 122")
    at_most("seconds a link", many[0] / few[0], 1.5)
    at_most("bytes a link", many[1] / few[1], 1.1)


def longest_cut(mesh, names, event):
    """The most seconds for which a pair is silent, from an event until all pairs have answered for a while."""
    over = threading.Event()

    def watch():
        heard, longest, quiet_since = collections.defaultdict(lambda: start), 0, start
        while not (over.is_set() and time.monotonic() - quiet_since > _PAUSE) and time.monotonic() - start < 300:
            silent, now = mesh.silent_pairs(names), time.monotonic()
            longest = max([longest, *(now - heard[pair] for pair in silent)])
            heard.update(dict.fromkeys(set(itertools.permutations(names, 2)) - silent, now))
            quiet_since = now if silent or not over.is_set() else quiet_since
            time.sleep(0.1)
        return longest

    start = time.monotonic()
    with ThreadPoolExecutor(1) as thread:
        watched = thread.submit(watch)
        try:
            event()
        finally:
            over.set()
        return watched.result()


def on_failures(lab, folder, n=8):
    mesh, matrix, names = WireGuardMesh(lab, folder, 4, ["h7", "h8"]), latencies(n + 1), [f"h{k + 1}" for k in range(n)]
    mesh.columns["transit"]["h8"] = "no"
    net = hpw.build(
        hosts(matrix, range(1, n + 1)), survive=1, stretch=1.5, **host_rules(mesh.write_hosts(names), names)
    )
    mesh.export(net, "--daemon", "bird")

    def apply(option=""):
        for name in names:
            mesh.run_script(name, f"apply.sh {option}")

    apply()
    eventually(lambda: mesh.check(net))
    time.sleep(_PAUSE)
    paths = [[names[v] for v in net.route(p, q).path] for p, q in itertools.combinations(range(n), 2)]
    busiest = collections.Counter(name for path in paths for name in path[1:-1]).most_common(1)[0][0]
    (a, b), _ = collections.Counter(hop for path in paths for hop in itertools.pairwise(path)).most_common(1)[0]
    rest = [name for name in names if name != busiest]

    targets(f"The longest cut of a pair, in seconds: {n} hosts over wireguard-go, two of them behind NAT")
    at_most("the busiest host dies", longest_cut(mesh, rest, lambda: mesh.crash(busiest)), 10)
    mesh.run_script(busiest, "apply.sh")
    row("it starts again, until all routes are back", f"{eventually(lambda: mesh.check(net)):.3g}", "")
    time.sleep(_PAUSE)
    at_most("the busiest link dies", longest_cut(mesh, names, lambda: mesh.block(a, b)), 10)
    mesh.unblock(a)
    eventually(lambda: mesh.check(net))

    matrix[int(a[1:]), int(b[1:])] = matrix[int(b[1:]), int(a[1:])] = np.nan
    new = net.update(hosts(matrix, range(1, n + 1)))
    assert frozenset((a, b)) in links_of(net) - links_of(new)
    mesh.export(new, "--daemon", "bird")
    at_most("an update drops that link", longest_cut(mesh, names, lambda: (apply(), apply("--prune"))), 10)
    eventually(lambda: mesh.check(new))


def main():
    with tempfile.TemporaryDirectory() as folder:
        on_exports(Path(folder))
        try:
            with open_lab(*WIREGUARD, *BIRD) as lab:
                on_failures(lab, Path(folder))
        except pytest.skip.Exception as reason:
            print(f"Skipped the failures: {reason}", file=sys.stderr)
