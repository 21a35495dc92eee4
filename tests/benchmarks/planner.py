"""The planner: its links, also beside the optimum, its time, its least caps, and its updates."""

import functools
import re

import numpy as np
from scipy.sparse.csgraph import dijkstra

import hpwcore as hpw
from tests.benchmarks.harness import (
    at_most,
    heading,
    in_fresh_process,
    medians_in_turn,
    real_file,
    row,
    targets,
    timed,
)
from tests.benchmarks.optimum import fewest_links
from tests.support.oracles.plans import hops_by_row

POINTS = np.random.default_rng(0).random((1_000, 2))
planned = functools.partial(hpw.build, links="planned")


def matrix(times, rows=slice(None)):
    return hpw.Dataset(times[rows][:, rows], metric="precomputed")


def links(times):
    all_hosts, some = matrix(times), matrix(times, slice(None, None, 5))
    behind_nat = {"no_transit": range(0, 98, 2), "forbidden": [range(0, 98, 2)]}
    cases = [
        ("PlanetLab", all_hosts, {"stretch": 2}, 1.2),
        ("PlanetLab", all_hosts, {"stretch": 2, "max_hops": 6, "max_degree": 24}, 1.7),
        ("PlanetLab", all_hosts, {"stretch": 2, "max_hops": 3}, 3.3),
        ("PlanetLab", all_hosts, {"stretch": 1.5, "survive": 1}, 3),
        ("98 hosts", some, {"stretch": 1.5}, None),
        ("98 hosts", some, {"stretch": 2, "max_hops": 3}, None),
        ("98 hosts", some, {"stretch": 2, "max_hops": 3, "max_degree": 14}, None),
        ("98 hosts, half behind NAT", some, {"stretch": 1.5, "max_hops": 6, **behind_nat}, None),
        ("1,000 points", POINTS, {"stretch": 2, "max_hops": 20, "max_degree": 10}, 1.55),
    ]
    columns = "links per point", "largest degree", "entries per point", "busiest", "seconds"
    heading("Planned links", "input", "options", *columns)
    judged = []
    for title, data, options, target in cases:
        net, time = timed(functools.partial(planned, data, **options))
        named = ", ".join(f"{name}={value}" for name, value in options.items() if name not in behind_nat)
        figures = [f"{net.n_edges / net.n_points:.2f}", net.max_degree, round(net.n_entries / net.n_points)]
        row(title, named, *figures, f"{busiest_share(net):.0%}", f"{time:.2g}")
        if target:
            judged.append((f"{title}, {named}: links per point", net.n_edges / net.n_points, target))
    targets("Planned links: targets")
    for figure in judged:
        at_most(*figure)


def busiest_share(net):
    """The largest share of all messages that one vertex passes on."""
    hop, n = hops_by_row(net), net.n_points
    at, target = (~np.eye(n, dtype=bool)).nonzero()
    passed = np.zeros(n)
    while len(at):
        at = hop[at, target]
        at, target = at[at != target], target[at != target]
        passed += np.bincount(at, minlength=n)
    return passed.max() / (n * (n - 1))


def speed(title, data, options, target, repeats):
    build = functools.partial(planned, data, **options)
    graph = build().to_scipy()
    ours, theirs = medians_in_turn([build, lambda: dijkstra(graph)], repeats)
    at_most(f"{title}: time over all-pairs Dijkstra's", ours / theirs, target, f"{ours:.2g} s, {theirs:.2g} s")


def least_cap(title, data, options, target):
    try:
        met = planned(data, max_degree=2, **options).max_degree
    except hpw.InputError as error:
        met = int(re.search(r"least cap that it met is (\d+)", str(error))[1])
    at_most(f"{title}: least cap met", met, target)


def optimum(times):
    sets = [matrix(times, np.random.default_rng(seed).choice(len(times), 16, replace=False)) for seed in range(6)]
    ours = sum(planned(hosts, stretch=1.5, max_hops=3).n_edges for hosts in sets)
    least = sum(fewest_links(hosts.data, 1.5, 3) for hosts in sets)
    at_most("six sets of 16 hosts, stretch 1.5, 3 hops: links over the optimum", ours / least, 1.05, f"{ours}, {least}")


def updates(times):
    times = times[:400:4, :400:4]
    net, changes = planned(matrix(times), stretch=1.5), []
    for seed in range(20):
        noise = np.triu(np.random.default_rng(seed).uniform(0.9, 1.1, times.shape), 1)
        change = hpw.diff(net, net.update(matrix(times * (noise + noise.T)), tolerate=2))
        changes.append(len(change.affected))
    at_most("100 hosts, 20 times 10% noise, tolerate=2: hosts affected", max(changes), 0)
    counts = []
    for a, b in net.edges.tolist():
        slower = times.copy()
        slower[a, b] = slower[b, a] = 10 * times[a, b]
        new = net.update(matrix(slower), tolerate=2)
        moved = np.count_nonzero(hops_by_row(net) != hops_by_row(new))
        counts.append((len(hpw.diff(net, new).added), len(hpw.diff(net, new).dropped), moved))
    for name, values in zip(("links added", "links dropped", "next hops changed"), np.transpose(counts), strict=True):
        row(
            f"each of {net.n_edges} links ten times as slow: {name}",
            f"mean {values.mean():.3g}, most {values.max()}",
            "",
        )


def largest(n):
    planned(POINTS[:20])
    net, time = timed(lambda: planned(np.random.default_rng(0).random((n, 2))))
    return net.n_edges / n, time


def main():
    planned(POINTS[:20])
    if path := real_file("latency/PlanetLabData_1"):
        times = hpw.read(path, symmetrize="max").data
        links(times)
        speed("PlanetLab", matrix(times), {}, 20, 5)
        least_cap("98 hosts, 3 hops", matrix(times, slice(None, None, 5)), {"max_hops": 3}, 14)
        optimum(times)
        updates(times)
    else:
        targets("Planned links: targets")
    speed("1,000 points", POINTS, {"max_hops": 20, "max_degree": 10}, 100, 1)
    (links_a_point, time), peak = in_fresh_process(largest, 3_000)
    row("3,000 points", f"{links_a_point:.2f} links per point, {time:.0f} s, {peak:.1f} GB", "")
