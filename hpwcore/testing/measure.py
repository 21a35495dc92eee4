"""Checks for a `Measure`."""

import functools
import pickle
from typing import Any

import attrs
import numpy as np

from hpwcore.baselines import build_baseline
from hpwcore.measures import FIGURES, Chosen, Effort, Survey, choose
from hpwcore.network import Network
from hpwcore.pipeline import build
from hpwcore.plugin.spec import BUILT_IN
from hpwcore.registry import Registry
from hpwcore.testing.subject import CheckFailed, Waived


@attrs.frozen(slots=False)
class Specimen:
    """A measure, and a network to try it on."""

    name: str
    given: Any
    registry: Registry
    network: Network

    @functools.cached_property
    def chosen(self) -> Chosen:
        """The measure with its checked columns."""
        return choose([self.given], self.registry, standard=False)[0]

    def take(self, network: Network | None = None, threads: int = 1) -> dict[str, Any]:
        """The checked figures of this network, or of another."""
        network = network or self.network
        return self.chosen.take(network, Survey(network, effort=Effort(threads=threads)))

    @functools.cached_property
    def first(self) -> dict[str, Any]:
        """The figures, for the checks that come after `gives_its_columns`."""
        try:
            return self.take()
        except Exception as error:
            raise Waived("It cannot run until gives_its_columns passes.") from error


class MeasureSubject:
    """A measure as it was given, and the kinds of network that a study may hand it."""

    kind = "measure"

    def __init__(self, given: Any, registry: Registry, data: Any, metric: Any) -> None:
        self.name = given if isinstance(given, str) else getattr(given, "__name__", type(given).__name__)
        self._given, self._registry, self._metric = given, registry, metric
        points = np.random.default_rng(0).random((30, 2))
        self._samples = {"points": points, "copies": points[:6].repeat(3, axis=0)} if data is None else {"data": data}

    def trials(self) -> list[Specimen]:
        """Networks with pairs, with next hops in their tables, and with no tables at all."""
        options: dict[str, Any] = {"metric": self._metric, "registry": self._registry, "workers": 1}
        found = []
        for name, data in self._samples.items():
            network = build(data, **options)
            kinds = {
                "the default network": network,
                "a network with at most 3 hops": build(data, max_hops=3, **options),
                "a graph without tables": build_baseline(data, network.edges, **options),
            }
            found += [
                Specimen(f"{kind} of the {name}", self._given, self._registry, net) for kind, net in kinds.items()
            ]
        return found


def gives_its_columns(specimen: Specimen) -> None:
    """It returns a number for each of its `columns` and nothing else, on every kind of network."""
    specimen.take()


def has_own_columns(specimen: Specimen) -> None:
    """No column has the name of a standard figure, beside which it will stand."""
    chosen = specimen.chosen
    if chosen.record.provider != BUILT_IN and (taken := sorted(chosen.columns.keys() & FIGURES.keys())):
        raise CheckFailed(f"{taken[0]} is a standard column. Rename it.")


def measures_alike(specimen: Specimen) -> None:
    """A second call, on more threads and after another network, gives the same figures."""
    first = specimen.first
    specimen.take(specimen.network.without(0))
    for name, value in specimen.take(threads=2).items():
        if value != first[name]:
            raise CheckFailed(f"{name} was {first[name]!r}, and then {value!r}. Draw from run.seed, and keep no state.")


def leaves_network_alone(specimen: Specimen) -> None:
    """It does not write to the network or its items, which the next measure gets too."""
    assert specimen.first
    network = attrs.evolve(specimen.network)
    before = _contents(network)
    specimen.take(network)
    if _contents(network) != before:
        raise CheckFailed("The network's arrays have changed. Copy an array before you write to it.")


def _contents(network: Network) -> bytes:
    overlay = network.overlay
    items = overlay.require_space("This check").data
    return pickle.dumps((overlay.tables, overlay.graph, overlay.order, overlay.weights, items))


CHECKS = gives_its_columns, has_own_columns, measures_alike, leaves_network_alone
