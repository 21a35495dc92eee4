import cmath
import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import Delaunay

import hpwcore as hpw
from tests.support.oracles import distances
from tests.support.oracles.messages import assert_survives, audit_messages
from tests.support.oracles.spanners import BLURRED, CLEAR

# In these, rounding decides on which side of a line a point lies.
REFUSED = "slanted-line", "chain", "outlier"
UNIFORM = np.random.default_rng(3).random((25, 2))


def chew(points):
    return hpw.build_baseline(points, "delaunay", router="chew")


def as_published(points, triangles, source, target):
    """The algorithm with circles and angles, in the plane where the source is 0 and the target 1."""
    z = points @ [1, 1j]
    z, path = (z - z[source]) / (z[target] - z[source]), [source]

    def leaves_at(triangle):
        sides = [(z[a], z[b]) for a, b in itertools.combinations(triangle, 2) if source not in (a, b)]
        xs = [a.real + (b - a).real * a.imag / (a - b).imag for a, b in sides if a.imag * b.imag < 0]
        return max((x for x in xs if 0 < x < 1), default=-1)

    while not any(target in each and path[-1] in each for each in triangles):
        triangle = max((each for each in triangles if path[-1] in each), key=leaves_at)
        a, b, c = z[triangle]
        w = (c - a) / (b - a)
        centre = a + (b - a) * (w - abs(w) ** 2) / (2j * w.imag)
        right = centre.real + math.sqrt(abs(a - centre) ** 2 - centre.imag**2)
        here, *others = ((math.pi - cmath.phase(p - centre)) % math.tau for p in [z[path[-1]], right, *z[triangle]])
        sense = 1 if here <= others[0] else -1
        ahead = {v: sense * (at - here) % math.tau for v, at in zip(triangle, others[1:], strict=True) if v != path[-1]}
        path.append(min(ahead, key=ahead.get))
    return [*path, target]


def test_the_routes_are_those_of_the_published_algorithm():
    net, triangles = chew(UNIFORM), Delaunay(UNIFORM).simplices.tolist()
    assert net.guarantee.stretch == 5.9
    assert "is published" in net.guarantee.basis
    for (source, target), (path, _) in audit_messages(net, distances.minkowski(UNIFORM)).items():
        assert source == target or path == as_published(UNIFORM, triangles, source, target)


@pytest.mark.parametrize("name", CLEAR | BLURRED)
def test_hard_inputs_keep_the_ratio_or_are_refused_with_the_cause(name):
    points = (CLEAR | BLURRED)[name][:30]
    if name in REFUSED:
        with pytest.raises(hpw.BackendError, match=r"is not proven here, since .* is lost or breaks it"):
            chew(points)
    else:
        audit_messages(chew(points), distances.minkowski(points))


@given(st.lists(st.tuples(st.integers(-3, 3), st.integers(-3, 3)), min_size=1, max_size=10))
def test_on_small_grids_with_copies(points):
    audit_messages(chew(np.array(points, float)), distances.minkowski(np.array(points, float)))


def test_a_large_input_is_accepted_only_where_the_proof_applies():
    points = np.random.default_rng(0).random((2_600, 2))
    assert chew(np.concatenate([points, points[:5]])).verify(exhaustive=False, samples=5_000).ok
    with pytest.raises(hpw.BackendError, match=r"one (line|circle).* too many to follow"):
        chew(np.indices((51, 51)).reshape(2, -1).T)
    with pytest.raises(hpw.BackendError, match="not the Delaunay triangulation"):
        hpw.build_baseline(points, "gabriel", router="chew")


def test_it_survives_saving(tmp_path):
    assert_survives(chew(UNIFORM[:12]), hpw.load, tmp_path / "chew.hpw")
