import pytest

import hpwcore as hpw
from tests.support.samples.inputs import clustered

POINTS = clustered(40, 2)


def plain(pairs):
    return [(a.tolist(), b.tolist()) for a, b in pairs]


def test_it_is_a_sequence():
    pairs = hpw.build(POINTS).pairs
    listed = plain(pairs)
    assert plain(pairs[k] for k in range(-len(pairs), len(pairs))) == 2 * listed
    assert plain(pairs[3:-2:5]) == listed[3:-2:5]
    assert plain(reversed(pairs)) == listed[::-1]
    assert repr(pairs) == f"<{len(listed)} pairs>"
    with pytest.raises(IndexError):
        pairs[len(pairs)]


def test_each_side_is_a_node_of_the_tree():
    net = hpw.build(POINTS)
    nodes = {tuple(net.vertices[first : last + 1]) for first, last in zip(*net.nodes, strict=True)}
    assert {tuple(side) for pair in net.pairs for side in pair} <= nodes


@pytest.mark.parametrize("options", [{"separation": 4}, {"stretch": 3, "metric": "manhattan"}])
def test_decompose_gives_the_networks_pairs(options):
    assert plain(hpw.decompose(POINTS, **options)) == plain(hpw.build(POINTS, **options).pairs)


def test_sorting_a_side_cannot_damage_the_network():
    side = max((a for a, _ in hpw.decompose(POINTS, separation=3)), key=len)
    with pytest.raises(ValueError, match="read-only"):
        side.sort()
