"""Tiny jobs that, between them, call every kernel with every signature that a small job needs.

Each registered backend is run on a sample of each kind of data. One whose kernels need other options, or other data,
has a static method `rehearsals()`. It yields dictionaries of options for `build`, which may include the `data`.
"""

import contextlib
import functools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from hpwcore.baselines import build_baseline
from hpwcore.construction.defaults import METRIC_FOR
from hpwcore.errors import HpwError, PluginError
from hpwcore.model.spaces import CompiledSpace
from hpwcore.network import Network
from hpwcore.pipeline import build
from hpwcore.plugin.acceptance import AcceptanceBuilder, Cluster
from hpwcore.records.guarantee import Goal
from hpwcore.registry import Offer, Registry

_ITEMS = 12
# The option that names each kind of backend. Those with the longest kernels come first, so that no core ends last.
_OPTION_OF_KIND = {
    "planner": "planner",
    "builder": "wspd",
    "baseline": "baseline",
    "router": "router",
    "measure": "measure",
    "tree": "tree",
    "chooser": "representatives",
    "metric": "metric",
}
# The other kinds have no say in how a network is used.
_SHAPE_THE_ROUTES = "planner", "builder", "baseline", "router"


def rehearsals(registry: Registry) -> dict[str, Callable[[], None]]:
    """Each job, by a name for messages."""
    offers = [offer for kind in _OPTION_OF_KIND for offer in registry.offers(kind)]
    jobs = {
        f"the {offer.kind} {offer.qualified_name}": functools.partial(_rehearse, offer, registry) for offer in offers
    }
    return {**jobs, "the core": functools.partial(_rehearse_core, registry)}


def _rehearse(offer: Offer, registry: Registry) -> None:
    variants: list[dict[str, Any]] = [{}, *getattr(offer.backend.load(), "rehearsals", list)()]
    for own in variants:
        options = {_OPTION_OF_KIND[offer.kind]: offer.qualified_name, **own}
        make: Callable[..., Network] = build_baseline if "baseline" in options else build
        measure = options.pop("measure", None)
        for sample in [{}] if "data" in options else _samples():
            with _unless_refused():
                network = make(**sample | options, registry=registry, workers=1)
                network.route(0, 1)
                if measure is not None:
                    network.measure(measure, standard=False, workers=1)
                if offer.kind in _SHAPE_THE_ROUTES and network.n_points <= _ITEMS:
                    _use(network)


def _use(network: Network) -> None:
    rows = np.arange(network.n_points)
    network.route_many(rows, rows[::-1], workers=1)
    with _unless_refused():
        network.verify(workers=1)
    with _unless_refused():
        scheme = network.scheme
        scheme.step(scheme.table(0), scheme.header(scheme.address(1)))
    with _unless_refused():
        network.without(0, workers=1)


def _rehearse_core(registry: Registry) -> None:
    """The core's kernels that no backend is sure to call."""
    for sample in _samples():
        with _unless_refused():
            network = build(**sample, registry=registry, workers=1)
            if isinstance(space := network.overlay.space, CompiledSpace):
                space.probe(0, 1)
            _ = network.cut_vertices
            network.verify(exhaustive=False, samples=_ITEMS, workers=1)
            network.measure(workers=1)
    with _unless_refused():
        pairs = build(np.arange(_ITEMS), wspd=_InPython(), registry=registry, workers=1).pairs
        _ = pairs[0], pairs.radii, pairs.pair_of(0, 1)


class _InPython(AcceptanceBuilder):
    """Stands for every builder that is written in Python, and leaves the guarantee to the core."""

    def accept(self, a: Cluster, b: Cluster, goal: Goal) -> bool:
        return False


def _samples() -> Iterator[dict[str, Any]]:
    """Data of each kind, with a metric for them."""
    from scipy import sparse

    random = np.random.default_rng(0)
    points = random.random((_ITEMS, 2))
    matrix = np.linalg.norm(points[:, np.newaxis] - points, axis=2)
    words = ["".join(letters) for letters in random.choice(list("abc"), (_ITEMS, 6))]
    yield {"data": points}
    yield {"data": random.random((_ITEMS, 3))}
    yield {"data": sparse.csr_array(np.where(matrix < 0.7, matrix, 0))}
    yield {"data": matrix, "metric": METRIC_FOR["matrix"]}
    yield {"data": words, "metric": lambda a, b: sum(map(str.__ne__, a, b))}


@contextlib.contextmanager
def _unless_refused() -> Iterator[None]:
    """Most backends take only some kinds of data, and say so. A faulty backend is another matter."""
    try:
        yield
    except PluginError:
        raise
    except HpwError:
        pass
