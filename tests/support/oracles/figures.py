"""Each measured figure by its definition, from a network's edges and single routes, and a matrix of distances."""

import collections
import itertools
import math

import networkx as nx
import numpy as np


def graph_figures(net, distances):
    """Weight and the graph's best paths."""
    n, graph = len(distances), nx.Graph()
    graph.add_weighted_edges_from((p, q, distances[p, q]) for p, q in net.edges.tolist())
    paths = dict(nx.all_pairs_dijkstra_path_length(graph))
    pairs = list(itertools.combinations(range(n), 2))
    mst = mst_weight((p, q, distances[p, q]) for p, q in pairs)
    return {
        "weight": graph.size("weight"),
        "mst_weight": mst,
        "weight_over_mst": graph.size("weight") / mst,
        "spanning_ratio": max(paths[p][q] / distances[p, q] for p, q in pairs if distances[p, q]),
        "hop_diameter": nx.diameter(graph),
    }


def mst_weight(weighted_edges):
    graph = nx.Graph()
    graph.add_weighted_edges_from(weighted_edges)
    return nx.minimum_spanning_tree(graph).size("weight")


def all_paths(net):
    return {ends: net.route(*ends).path for ends in itertools.permutations(range(net.n_points), 2)}


def route_figures(paths, distances, demands=None, lengths=None):
    """Whole `demands` say how often each message is sent. `lengths` are those of the edges, if not the distances."""
    lengths = distances if lengths is None else lengths
    sent = [(ends, path) for ends, path in paths.items() for _ in range(1 if demands is None else demands[ends])]
    walked = [(ends, path, lengths[path[:-1], path[1:]].sum()) for ends, path in sent]
    arrived = [(ends, path, length) for ends, path, length in walked if path[-1] == ends[1] and length < math.inf]
    stretches = [length / distances[ends] if length else 1 for ends, _, length in arrived]
    hops = [len(path) - 1 for _, path, _ in arrived]
    return {
        "max_stretch": max(stretches),
        "p99_stretch": np.percentile(stretches, 99),
        "median_stretch": np.median(stretches),
        "mean_stretch": np.mean(stretches),
        "max_hops": max(hops),
        "mean_hops": np.mean(hops),
        "delivery_rate": len(arrived) / len(sent),
        "n_routes": len(dict(sent)),
    }


def load_figures(net, paths, demands=None):
    """The figures, each row's load, and each edge's."""
    sent = [(ends, path) for ends, path in paths.items() for _ in range(1 if demands is None else demands[ends])]
    passed = collections.Counter(v for _, path in sent for v in path[1:-1])
    crossed = collections.Counter(frozenset(hop) for _, path in sent for hop in itertools.pairwise(path))
    vertex_load = [passed[v] / len(sent) for v in range(net.n_points)]
    edge_load = [crossed[frozenset(edge)] / len(sent) for edge in net.edges.tolist()]
    asymmetric = np.mean([paths[q, p] != path[::-1] for (p, q), path in sent])
    figures = {"max_load": max(vertex_load), "max_edge_load": max(edge_load), "asymmetric_share": asymmetric}
    return figures, vertex_load, edge_load
