"""Edges and table entries against the limit on hops, for `hubs`, `relay` and the automatic choice, at stretch 2."""

import math

import numpy as np

import hpwcore as hpw
from tests.benchmarks.harness import WORKERS, at_most, heading, real_file, reference, row, seconds, targets, timed
from tests.benchmarks.inputs import points

TARGETS = {2: 80, 3: 23, 10: 6.2}
# Past this many edges per point, a cell is not worth its time and memory.
MOST_EDGES = 1000


def build(data, limit, **options):
    return hpw.build(data, stretch=2, max_hops=limit, workers=WORKERS, **options)


def sizes(data, n, limit, builder=None):
    """Edges and entries per point, and the builder's name; None past `MOST_EDGES`."""
    try:
        net = build(data, limit, wspd=builder, max_edges=MOST_EDGES * n)
    except hpw.BudgetError:
        return None
    return net.n_edges / n, len(net.overlay.tables.via) / n, net.backends["builder"].name


def cell(found):
    return f"over {MOST_EDGES:,}" if found is None else f"{found[0]:.1f} ({found[1]:.0f})"


def sweep(name, data, n):
    """Print a table, and return the automatic choice's edges per point for each limit, and the better builder's."""
    heading(f"Edges (and entries) a point, {name}", "max_hops", "`hubs`", "`relay`", "automatic", "chosen")
    chosen, best = {}, {}
    for limit in range(1, int(2 * math.log2(n)) + 2):
        if limit <= 3:
            hubs = sizes(data, n, limit, "hubs")
        relay, automatic = sizes(data, n, limit, "relay"), sizes(data, n, limit)
        row(limit, cell(hubs), cell(relay), cell(automatic), automatic[2] if automatic else "")
        if automatic:
            chosen[limit], best[limit] = automatic[0], min(found[0] for found in (hubs, relay) if found)
    return chosen, best


def refusal(data, limit, **options):
    try:
        hpw.build(data, max_hops=limit, workers=WORKERS, **options)
    except hpw.BudgetError:
        return
    raise AssertionError("a hopeless build was not refused")


def time_builds():
    heading(
        "Time of the hubs builder", "points", "max_hops", "edges per point", "entries per point", "seconds", "ratio"
    )
    for n in 10_000, 100_000:
        cloud = points("uniform", n)
        yardstick = seconds(lambda cloud=cloud: reference(cloud))
        for limit in 2, 3:
            net, taken = timed(lambda cloud=cloud, limit=limit: build(cloud, limit))
            figures = net.n_edges / n, len(net.overlay.tables.via) / n, taken, taken / yardstick
            row(f"{n:,}", limit, *(f"{figure:.1f}" for figure in figures))


def main():
    inputs = {f"{n:,} uniform points": (points("uniform", n), n) for n in (2000, 10_000)}
    if (path := real_file("latency/PlanetLabData_1")) is not None:
        inputs["PlanetLab"] = hpw.read(path, symmetrize="mean"), 490
    results = {name: sweep(name, *given) for name, given in inputs.items()}
    time_builds()
    targets("Limits on hops")
    for limit, target in TARGETS.items():
        at_most(f"edges per point, 10,000 points, {limit} hops", results["10,000 uniform points"][0][limit], target)
    for name, (chosen, best) in results.items():
        edges = np.array(list(chosen.values()))
        at_most(f"a looser limit's edges / a tighter one's, {name}", (edges / np.minimum.accumulate(edges)).max(), 1.03)
        at_most(f"the choice's edges / the better builder's, {name}", max(chosen[k] / best[k] for k in chosen), 1.03)
    build(points("uniform", 100, 50), 2)
    hopeless = {"50D": (points("uniform", 200_000, 50), 2), "stretch 1.0001": (points("uniform", 200_000), 1.0001)}
    for name, (cloud, stretch) in hopeless.items():
        slowest = max(seconds(lambda c=cloud, k=k, t=stretch: refusal(c, k, stretch=t)) for k in (1, 2, 3))
        at_most(f"seconds to refuse 200,000 points, {name}", slowest, 10)
