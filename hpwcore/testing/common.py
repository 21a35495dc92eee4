"""Checks for every kind of backend, on whole networks."""

import pickle
from typing import Any

import numpy as np

from hpwcore.network import Network
from hpwcore.records.guarantee import TOLERANCE
from hpwcore.testing.subject import OPTIONS, CheckFailed, Trial, Waived, all_distances


def keeps_guarantee(trial: Trial) -> None:
    """A network builds, and all its routes and shortest paths keep the guarantee that it states."""
    trial.once(_checked_network)


def sound_network(trial: Trial) -> Network:
    """The trial's network, for the checks that come after `keeps_guarantee`."""
    return trial.after("keeps_guarantee", _checked_network)


def _checked_network(trial: Trial) -> Network:
    require_guarantee(network := trial.once(Trial.build))
    return network


def require_guarantee(network: Network, setting: str = "") -> None:
    """Hold every route and every shortest path against the guarantee. A failure's witness opens with `setting`."""
    from scipy.sparse.csgraph import shortest_path

    guarantee, distances = network.guarantee, all_distances(network.overlay.require_space("This check"))
    lengths, hops = _all_routes(network)
    if guarantee.stretch is not None:
        _require_within(lengths, guarantee.stretch, distances, f"{setting}The route")
    if guarantee.hops is not None and not np.isfinite(lengths).all():
        p, q = np.argwhere(~np.isfinite(lengths))[0]
        raise CheckFailed(
            f"{setting}The message from row {p} to row {q} is lost, though {guarantee.hops} hops are promised."
        )
    if guarantee.spanning is not None:
        shortest = shortest_path(network.to_scipy(), "D")
        _require_within(shortest, guarantee.spanning, distances, f"{setting}The shortest path")
    if guarantee.hops is not None and hops.max() > guarantee.hops:
        p, q = np.argwhere(hops > guarantee.hops)[0]
        raise CheckFailed(f"{setting}The route from row {p} to row {q} has {hops[p, q]} hops, above {guarantee.hops}.")


def deterministic(trial: Trial) -> None:
    """A second build, on more threads, gives the same network and the same routes."""
    _require_same(trial.network, trial.build(workers=2), "A second build", "Seed what is random, and keep no state.")


def pickles(trial: Trial) -> None:
    """The backend and its network survive pickling, as process pools and scikit-learn need."""
    network, remedy = trial.network, "Define classes and functions at the top level of a module."
    try:
        backend, copy = pickle.loads(pickle.dumps((trial.backend, network)))
    except (pickle.PickleError, AttributeError, TypeError) as error:
        raise CheckFailed(f"Pickling failed ({error}). {remedy}") from error
    _require_same(network, copy, "The unpickled network", remedy)
    _require_same(network, trial.build(**{OPTIONS[trial.kind]: backend}), "The unpickled backend's network", remedy)


def _all_routes(network: Network, step: int = 1) -> tuple[Any, Any]:
    rows = np.arange(network.n_points)
    sources, targets = np.meshgrid(rows[::step], rows, indexing="ij")
    routes = network.route_many(sources.ravel(), targets.ravel(), workers=1)
    return np.reshape(routes.lengths, sources.shape), np.reshape(routes.hops, sources.shape)


def _require_within(lengths: Any, ratio: float, distances: Any, what: str) -> None:
    too_long = ~(lengths <= ratio * (1 + TOLERANCE) * distances)
    if too_long.any():
        p, q = np.argwhere(too_long)[0]
        raise CheckFailed(
            f"{what} from row {p} to row {q} has length {lengths[p, q]:.6g}, above the stated "
            f"{ratio:.6g} times their distance, {distances[p, q]:.6g}."
        )


def _require_same(one: Network, other: Network, which: str, remedy: str) -> None:
    differing = {*map(frozenset, one.edges.tolist())} ^ {*map(frozenset, other.edges.tolist())}
    if differing:
        p, q = min(map(sorted, differing))
        raise CheckFailed(f"{which} differs in the edge between rows {p} and {q}. {remedy}")
    step = 8
    try:
        lengths = _all_routes(one, step)[0]
    except Exception as error:
        raise Waived("It cannot run until keeps_guarantee passes.") from error
    if len(differences := np.argwhere(lengths != _all_routes(other, step)[0])):
        p, q = differences[0]
        raise CheckFailed(f"{which} differs in the route from row {p * step} to row {q}. {remedy}")


CHECKS = keeps_guarantee, deterministic, pickles
