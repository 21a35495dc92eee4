"""Whole networks on graphs, unit disks and matrices with gaps: built, followed, saved and loaded."""

import math

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles import distances
from tests.support.samples.inputs import clustered
from tests.support.samples.linked import behind_nat

_POINTS = np.random.default_rng(0).random((60, 2))[np.arange(66) % 60]
_STRAIGHT = distances.minkowski(_POINTS)
_NOISE = np.random.default_rng(1).lognormal(0, 0.5, (40, 40))
_LATENCIES = behind_nat(distances.minkowski(clustered(40, 2)) * (_NOISE + _NOISE.T))
# Each input's maker, and the lengths of its links.
INPUTS = {
    "unit-disk": (lambda: hpw.unit_disk(_POINTS, radius=0.3), np.where(_STRAIGHT <= 0.3, _STRAIGHT, math.inf)),
    "gaps": (lambda: hpw.Dataset(_LATENCIES, metric="precomputed"), _LATENCIES),
}


@pytest.mark.parametrize("links", ["given", "greedy"])
@pytest.mark.parametrize(("make", "lengths"), INPUTS.values(), ids=INPUTS)
def test_every_route_keeps_to_the_links_and_the_stretch(make, lengths, links, tmp_path):
    built, n = hpw.build(make(), links=links, stretch=1.5), len(lengths)
    built.save(tmp_path / "net.hpw")
    net = hpw.load(tmp_path / "net.hpw")
    shortest = distances.shortest_paths(n, [(u, v, lengths[u, v]) for u, v in np.argwhere(lengths < math.inf)])
    for source, target in np.ndindex(n, 8):
        route = net.route(source, target)
        assert route.path[-1] == target
        assert lengths[route.path[:-1], route.path[1:]].sum() == pytest.approx(route.length)
        assert route.distance == pytest.approx(shortest[source, target])
        assert route.length <= 1.5 * (1 + 1e-9) * route.distance
    assert net.verify().ok
    assert built.verify().ok
    assert not built.overlay.space.is_labelled


def test_gaps_are_refused_where_any_two_may_be_linked():
    with pytest.raises(hpw.InputError, match=r"is (inf|nan): a gap.*--links"):
        hpw.build(_LATENCIES, metric="precomputed")
