"""The links that an update adds, its cost, and that of surviving a loss, under relay and greedy links at stretch 2."""

import functools
import math

import numpy as np

import hpwcore as hpw
from tests.benchmarks.harness import WORKERS, at_most, median_seconds, medians_in_turn, real_file, row, targets, timed
from tests.support.oracles.meshes import behind_nat, hosts

KINDS = {"relay": {"wspd": "relay"}, "greedy links": {"links": "greedy"}}


def joins_and_leaves(matrix, kind):
    everyone, added = range(len(matrix)), []
    whole = hpw.build(hosts(matrix, everyone), **KINDS[kind])
    for host in everyone[::5]:
        others = hosts(matrix, np.delete(everyone, host))
        fewer = hpw.build(others, **KINDS[kind])
        changes = (fewer, fewer.update(hosts(matrix, everyone))), (whole, whole.update(others)), (whole, fewer)
        added.append([len(hpw.diff(*change).added) for change in changes])
    join, leave, anew = np.mean(added, axis=0)
    at_most(f"{kind}, PlanetLab: links added by a join", join, 7, f"of {whole.n_edges:,}")
    at_most(f"{kind}, PlanetLab: links added by a leave", leave, 7, f"{anew:.3g} if built anew")


def drift(datasets, title, kind):
    net, added, worst = hpw.build(datasets[0], **KINDS[kind]), [], 0
    for dataset in datasets[1:]:
        old, net = net, net.update(dataset)
        added.append(len(hpw.diff(old, net).added))
        worst = max(worst, net.n_edges / hpw.build(dataset, **KINDS[kind]).n_edges)
    detail = f"a step adds {np.mean(added):.3g} on average, and {max(added)} at most"
    at_most(f"{kind}, {title}: most links over a new build's", worst, 1.4, detail)


def swaps(matrix):
    random = np.random.default_rng(0)
    order = random.permutation(len(matrix))
    present = order[:120].copy()
    yield hosts(matrix, present)
    for newcomer in order[120:420]:
        present[random.integers(120)] = newcomer
        yield hosts(matrix, present)


def survival(matrix):
    build = functools.partial(hpw.build, hosts(matrix, range(len(matrix))), wspd="relay")
    one, (net, time) = median_seconds(build, 9), timed(lambda: build(survive=1))
    at_most("relay, PlanetLab, survive=1: links per host", net.n_edges / len(matrix), 7.5)
    at_most("the same: time over one build's", time / one, len(matrix), f"{time:.3g} s, {one:.3g} s")
    found, time = timed(net.verify)
    at_most(
        "the same: worst stretch after any loss",
        found.max_stretch if found else np.inf,
        2 + 1e-9,
        f"verified in {time:.3g} s",
    )
    net, time = timed(lambda: hpw.build(hosts(behind_nat(matrix), range(len(matrix))), links="greedy", survive=1))
    row(
        "greedy links, half the hosts behind NAT, survive=1: links per host",
        f"{net.n_edges / len(matrix):.3g} ({time:.3g} s)",
        "",
    )


def one_newcomer(n=100_000):
    points = np.random.default_rng(0).random((n + 1, 2))
    names = [f"host{row}" for row in range(n + 1)]
    build = functools.partial(hpw.build, hpw.Dataset(points[:n], names[:n]), wspd="relay", workers=WORKERS)
    net = build()
    update = functools.partial(net.update, hpw.Dataset(points, names), workers=WORKERS)
    added = len(hpw.diff(net, update()).added)
    built, updated = medians_in_turn([build, update], 5)
    detail = f"{updated:.3g} s, {built:.3g} s; {added} links added"
    at_most(f"relay, one newcomer among {n:,}: time over a build's", updated / built, 1.5, detail)


def far_site(n=8_000):
    random = np.random.default_rng(0)
    items = np.r_[random.random((n, 2)), random.random((n // 4, 2)) + 100].tolist()
    for wspd in "certified", "relay":
        build = functools.partial(hpw.build, metric=math.dist, wspd=wspd)
        updated, built = build(items[:n]).update(items).stats.evaluations, build(items).stats.evaluations
        title = f"{wspd}, a far site of {n // 4:,} joins {n:,}: calls of a Python metric over a build's"
        at_most(title, updated / built, 3, f"{updated:,}, {built:,}")


def main():
    targets("Updates")
    one_newcomer()
    far_site()
    points = np.r_[np.random.default_rng(0).random((120, 2)), 0.5 + 1e-3 * np.arange(300)[:, None] * [1, 0.3]]
    for kind in KINDS:
        drift([points[:n] for n in range(120, 421)], "300 newcomers, each beside the last", kind)
    row_of_many = 0.5 + 1e-4 * np.arange(2_000)[:, None] * [1, 0.3]
    points = np.r_[np.random.default_rng(0).random((2_000, 2)), row_of_many]
    drift([points[:n] for n in range(2_000, 4_001, 25)], "80 times 25 newcomers in a row among 2,000", "relay")
    if path := real_file("latency/PlanetLabData_1"):
        matrix = hpw.read(path, symmetrize="mean").data
        for kind in KINDS:
            joins_and_leaves(matrix, kind)
            drift(list(swaps(matrix)), "300 swaps on 120 PlanetLab hosts", kind)
        survival(matrix)
