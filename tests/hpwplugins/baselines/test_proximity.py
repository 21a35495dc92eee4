import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hpwcore as hpw
from tests.support.oracles.spanners import BLURRED, CLEAR, each, edge_set, first_rows

IS_BETWEEN = {
    "gabriel": lambda ab, ac, bc: ac + bc <= ab,
    "relative-neighbourhood": lambda ab, ac, bc: max(ac, bc) < ab,
}


def assert_as_defined(points):
    rows, stars = first_rows(points)
    exact = {row: [*map(Fraction, points[row].tolist())] for row in rows}
    squared = {(u, v): sum((p - q) ** 2 for p, q in zip(exact[u], exact[v], strict=True)) for u in rows for v in rows}
    for name, is_between in IS_BETWEEN.items():
        defined = {
            (a, b)
            for a, b in itertools.combinations(rows, 2)
            if not any(is_between(squared[a, b], squared[a, c], squared[b, c]) for c in rows if c not in (a, b))
        }
        net = hpw.build_baseline(points, name)
        assert edge_set(net) == defined | stars
        assert net.guarantee.spanning is net.guarantee.stretch is None


@each(CLEAR | BLURRED)
def test_the_edges_are_those_of_the_definition(points):
    assert_as_defined(points[:60])


@given(st.lists(st.tuples(st.integers(-4, 4), st.integers(-4, 4)), min_size=1, max_size=14))
def test_on_small_grids(points):
    assert_as_defined(np.array(points, float))


@pytest.mark.parametrize("name", IS_BETWEEN)
def test_a_stretch_is_refused(name):
    with pytest.raises(hpw.BackendError, match="keeps no stretch"):
        hpw.build_baseline(CLEAR["uniform"], name, stretch=3)
