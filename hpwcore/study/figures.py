"""The figures of a built network. Pipelines and baselines go through the same code."""

import math

import numpy as np
from scipy.sparse import csgraph

from hpwcore._util.arrays import Floats
from hpwcore.model.plain_scheme import PlainScheme
from hpwcore.model.table_scheme import TableScheme, table_bits
from hpwcore.network import Network
from hpwcore.records.guarantee import TOLERANCE
from hpwcore.study.columns import Row
from hpwcore.study.grid.job import Effort
from hpwcore.study.spanning_tree import weight_within

_DISTANCES_A_STEP = 1 << 20


def size(network: Network) -> Row:
    """Edges, degrees, tables and guarantees: what is known without routing."""
    n, guarantee = network.n_points, network.guarantee
    max_degree, mean_degree = int(network.degrees.max()), 2 * network.n_edges / n
    return {
        "n_points": n,
        "n_edges": network.n_edges,
        "edges_per_point": network.n_edges / n,
        "mean_degree": mean_degree,
        "max_degree": max_degree,
        **_tables(network),
        "guaranteed_stretch": guarantee.stretch,
        "guaranteed_spanning": guarantee.spanning,
        "guaranteed_hops": guarantee.hops,
        "basis": guarantee.basis,
    }


def _tables(network: Network) -> Row:
    """The scheme's own sizes. One that is not local has none, and shows those of the network's tables."""
    own = network.scheme.bits()
    bits = table_bits(network.overlay) if own is None else own
    row: Row = {
        "mean_table_bits": float(np.mean(bits.tables)),
        "max_table_bits": int(np.max(bits.tables)),
        "tables_suffice": own is not None,
    }
    if own is not None:
        row |= {"address_bits": int(own.address), "header_bits": int(own.header)}
    # Tables of a scheme's own type have no entries that could be counted.
    if own is None or isinstance(network.scheme, TableScheme | PlainScheme):
        entries = np.diff(network.overlay.tables.offsets)
        row |= {"mean_table_entries": float(entries.mean()), "max_table_entries": int(entries.max())}
    return row


def weight(network: Network, true_mst: float | None) -> Row:
    """The total length, over `true_mst` or, without it, over the lightest tree within the network."""
    total, mst = float(network.weights.sum()), weight_within(network) if true_mst is None else true_mst
    row: Row = {"weight": total, "mst_exhaustive": true_mst is not None}
    if mst < math.inf:
        row |= {"mst_weight": mst, "weight_over_mst": float(_ratios(np.array(total), np.array(mst)))}
    return row


def routes(network: Network, effort: Effort, seed: int) -> tuple[Row, str | None]:
    """Stretch and hops of the delivered messages, and how they break the guarantee, if they do."""
    exhaustive = network.n_points <= min(effort.exhaustive, network.scheme.exhaustive_limit)
    found = network.verify(exhaustive=exhaustive, samples=effort.routes, seed=seed, workers=effort.threads)
    witness = found.witness
    breach = None if witness is None else f"From row {witness.source} to row {witness.target}, {witness.reason}."
    if math.isnan(found.max_stretch):
        return {}, breach
    row: Row = {
        "delivery_rate": found.n_delivered / found.n_routes if found.n_routes else 1.0,
        "n_routes": found.n_routes,
        "routes_exhaustive": found.exhaustive,
    }
    if found.n_delivered or not found.n_routes:
        row |= {key: getattr(found, key) for key in ("max_stretch", "mean_stretch", "max_hops", "mean_hops")}
    # A router that is promised nothing may lose messages: that is a figure, not a fault.
    promised = network.guarantee.stretch is not None or network.guarantee.hops is not None
    return row, breach if promised else None


def spanning(network: Network, effort: Effort, seed: int) -> tuple[Row, str | None]:
    """The worst shortest path over the direct distance, whatever the router, and any breach of its bound."""
    n, graph, space = network.n_points, network.to_scipy(), network.overlay.require_space("The spanning ratio")
    everyone, exhaustive = np.arange(n), n <= max(effort.exhaustive, effort.sources)
    sources = everyone if exhaustive else np.random.default_rng(seed).choice(n, effort.sources, replace=False)
    worst, step = (1.0, 0, 0), max(1, _DISTANCES_A_STEP // n)
    for start in range(0, len(sources), step):
        some = sources[start : start + step]
        direct = space.distances(some[:, None], everyone, network.overlay.run(effort.threads))
        ratios = _ratios(csgraph.dijkstra(graph, indices=some), direct)
        source, target = divmod(int(ratios.argmax()), n)
        worst = max(worst, (float(ratios[source, target]), int(some[source]), target))
    (ratio, source, target), bound, breach = worst, network.guarantee.spanning, None
    if bound is not None and ratio > bound * (1 + TOLERANCE):
        breach = f"From row {source} to row {target}, the shortest path has stretch {ratio:.10g}, above {bound:.10g}."
    return {"spanning_ratio": ratio, "spanning_exhaustive": exhaustive}, breach


def load(network: Network, effort: Effort, seed: int) -> Row:
    """The largest share of messages that one vertex passes on, without being their source or target."""
    n, overlay = network.n_points, network.overlay
    exhaustive = n * (n - 1) <= effort.messages
    if exhaustive:
        sources, targets = np.nonzero(~np.eye(n, dtype=bool))
    else:
        # Drawn by row, not by label, so that every network on a dataset carries the same messages.
        sources, steps = np.random.default_rng(seed).integers([[0], [1]], n, size=(2, effort.messages))
        targets = (sources + steps) % n
    passed = np.zeros(n, np.int64)
    for source, target in zip(network.labels[sources].tolist(), network.labels[targets].tolist(), strict=True):
        passed[np.asarray(network.scheme.path(overlay, source, target))[1:-1]] += 1
    return {"max_load": int(passed.max()) / max(1, len(sources)), "load_exhaustive": exhaustive}


def _ratios(lengths: Floats, least: Floats) -> Floats:
    """`lengths / least`, and 1 where both are 0, as between copies."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(lengths == least, 1.0, lengths / least)
