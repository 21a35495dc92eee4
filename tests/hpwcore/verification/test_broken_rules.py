import attrs
import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.plans import Wanted, links
from tests.support.samples.plans import latencies, plan


@pytest.fixture(scope="module")
def net():
    return plan(Wanted(latencies(20)))


def under(net, **rules):
    """The same network, which now claims to keep these rules."""
    return attrs.evolve(net, overlay=attrs.evolve(net.overlay, rules=hpw.Rules.of(net.n_points, **rules)))


def test_each_kind_of_broken_rule_is_caught(net):
    hub, edge = int(net.degrees.argmax()), min(links(net))
    absent = next((0, v) for v in range(1, 20) if (0, v) not in links(net))
    for rules, ends, reason in [
        ({"max_degree": net.max_degree - 1}, (hub, hub), "max_degree allows"),
        ({"max_degree": {hub: 1}}, (hub, hub), "max_degree allows it 1"),
        ({"required": [absent]}, absent, "is required"),
        ({"forbidden": [edge]}, edge, "is forbidden"),
    ]:
        witness = under(net, **rules).verify().witness
        assert (witness.source, witness.target) == ends
        assert reason in witness.reason


@pytest.mark.parametrize("router", [None, "shortest-path"])
def test_a_route_through_a_vertex_that_must_not_forward_is_caught(net, router, tmp_path):
    net.save(tmp_path / "net.hpw")
    loaded, hub = hpw.load(tmp_path / "net.hpw", router=router), int(net.degrees.argmax())
    witness = under(loaded, no_transit=[hub]).verify().witness
    assert f"through row {hub}" in witness.reason
    assert hub in loaded.route(witness.source, witness.target).path[1:-1]
    assert under(loaded, no_transit=np.flatnonzero(net.degrees == 1), max_degree=net.max_degree).verify()


def test_too_many_hops_and_a_loss_that_is_not_survived_are_caught(net):
    fewer = attrs.evolve(net, guarantee=attrs.evolve(net.guarantee, hops=net.guarantee.hops - 1))
    assert "hops" in fewer.verify().witness.reason
    assert not attrs.evolve(net, goal=attrs.evolve(net.goal, survive=1)).verify()
