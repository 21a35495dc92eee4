import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpwcore as hpw
from hpwcore.baselines import build_baseline
from tests.support.oracles.spanners import BLURRED, CLEAR, assert_guarantee, cone_graph, each, edge_set, small_grids
from tests.support.samples.inputs import clustered

both = pytest.mark.parametrize("name", ["theta", "yao"])


@both
@each(CLEAR)
def test_it_is_the_definition(name, points):
    for cones in 2, 3, 4, 5, 6, 7, 8, 12:
        net = build_baseline(points, f"{name}:cones={cones}")
        assert edge_set(net) == cone_graph(points, cones, by_distance=name == "yao"), cones
        assert_guarantee(net, points)


@both
@each(BLURRED)
def test_the_guarantee_survives_rounding(name, points):
    for cones in 4, 6, 7, 8, 10, 12, 24:
        assert_guarantee(build_baseline(points, f"{name}:cones={cones}"), points)


@both
@settings(max_examples=40)
@given(small_grids, st.integers(2, 16))
def test_points_on_the_sides_of_cones(name, points, cones):
    net = build_baseline(points, f"{name}:cones={cones}")
    assert edge_set(net) == cone_graph(points, cones, by_distance=name == "yao")
    assert_guarantee(net, points)


@both
def test_several_tasks_give_one_graph(name):
    points = clustered(9000, 2)
    one, three = (build_baseline(points, f"{name}:cones=7", workers=workers) for workers in (1, 3))
    assert np.array_equal(one.edges, three.edges)
    places = np.unique(points, axis=0, return_index=True)[1]
    for row in places[::300]:
        steps = (points[places] - points[row]) @ [1, 1j]
        in_cone_0 = (steps != 0) & (np.angle(steps) >= 0) & (np.angle(steps) < 2 * np.pi / 7)
        rank = abs(steps) if name == "yao" else (steps * np.exp(-1j * np.pi / 7)).real
        assert not in_cone_0.any() or places[in_cone_0][rank[in_cone_0].argmin()] in one.overlay.neighbours(row)


@pytest.mark.parametrize(
    ("spec", "stretch", "spanning"),
    [
        ("theta:cones=3", None, None),
        ("theta:cones=4", None, 17),
        ("theta:cones=5", None, 5.70),
        ("theta:cones=6", None, 2),
        ("theta:cones=7", 4.0490, 3.5136),
        ("theta:cones=8", 2.4142, 2.4142),
        ("theta:cones=10", 2.6180, 1.6180),
        ("yao:cones=3", None, None),
        ("yao:cones=4", 662.16, 662.16),
        ("yao:cones=5", 3.7321, 3.7321),
        ("yao:cones=6", 5.8, 5.8),
        ("yao:cones=7", 2.9459, 2.9459),
        ("yao:cones=8", 4.2620, 4.2620),
    ],
)
def test_the_published_bounds(spec, stretch, spanning):
    guarantee = build_baseline(CLEAR["three"], spec).guarantee
    assert (guarantee.stretch, guarantee.spanning) == pytest.approx((stretch, spanning), abs=5e-3)
    assert guarantee.hops is None


@both
@pytest.mark.parametrize("stretch", [1.2, 2, 4])
def test_a_stretch_gets_the_fewest_cones_that_prove_it(name, stretch):
    net = build_baseline(CLEAR["two"], name, stretch=stretch)
    assert net.guarantee.stretch <= stretch
    for fewer in range(2, net.backends["baseline"].options["cones"]):
        with pytest.raises(hpw.BackendError, match="either the cones or the stretch"):
            build_baseline(CLEAR["two"], f"{name}:cones={fewer}", stretch=stretch)


@both
def test_bad_options(name):
    for cones in "1", "2.5", "true", "many", "1000000":
        with pytest.raises(hpw.InputError, match="cones must be a whole number"):
            build_baseline(CLEAR["two"], f"{name}:cones={cones}")
    with pytest.raises(hpw.BackendError, match="Raise the stretch"):
        build_baseline(CLEAR["two"], name, stretch=1 + 1e-7)


def test_the_budget_is_exact_and_a_hopeless_graph_is_refused_early():
    points, steps = np.random.default_rng(0).random((500, 2)), []
    edges = build_baseline(points, "theta:cones=40").n_edges
    assert build_baseline(points, "theta:cones=40", max_edges=edges).n_edges == edges
    with pytest.raises(hpw.BudgetError):
        build_baseline(points, "theta:cones=40", max_edges=edges - 1)
    with pytest.raises(hpw.BudgetError):
        build_baseline(points, "theta:cones=1000", max_edges=10_000, progress=lambda *step: steps.append(step))
    assert max(done for _, done, _ in steps) <= 16
