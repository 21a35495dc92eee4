import attrs
import numpy as np
import pytest
from scipy import sparse

import hpwcore as hpw
from tests.support.samples.saved import POINTS, all_routes, network, saved, taxicab


@attrs.frozen
class Scaled(hpw.Metric):
    """The taxicab distance between the rows of anything, which it keeps as they were given."""

    scale: float = 1.0
    binds = []  # noqa: RUF012

    def bind(self, data):
        self.binds.append(data)
        rows = data.toarray() if sparse.issparse(data) else data
        return hpw.CallableSpace(rows, lambda a, b: self.scale * taxicab(a, b), "proven", data)


def registry_with(factory, provider="mine"):
    class Plugin:
        @hpw.hookimpl
        def hpw_metrics(self):
            yield hpw.Backend("scaled", factory)

    registry = hpw.Registry()
    registry.register(Plugin(), provider)
    return registry


@pytest.fixture
def from_plugin(tmp_path):
    return saved(hpw.build(POINTS, metric="scaled:scale=3", registry=registry_with(Scaled)), tmp_path)


def test_without_its_function_a_network_routes_and_reports_lengths(tmp_path):
    built, loaded = network("function"), hpw.load(saved("function", tmp_path))
    assert all_routes(loaded) == [attrs.evolve(route, distance=None) for route in all_routes(built)]
    assert np.array_equal(loaded.route_many(0, range(24)).lengths, built.route_many(0, range(24)).lengths)
    assert (loaded.to_scipy() != built.to_scipy()).nnz == 0
    with pytest.raises(hpw.InputError, match="metric="):
        loaded.verify()


def test_the_function_is_taken_by_argument(tmp_path):
    path = saved("function", tmp_path)
    assert hpw.load(path).verify(metric=taxicab).ok
    for again in hpw.load(path, metric=taxicab), hpw.load(path).with_metric(taxicab):
        assert all_routes(again) == all_routes(network("function"))


def test_items_that_cannot_be_stored_are_asked_for(tmp_path):
    items = [{0: x, 1: y} for x, y in POINTS]
    path = saved(hpw.build(items, metric=taxicab), tmp_path)
    with pytest.raises(hpw.InputError, match="data=your_items"):
        hpw.load(path, metric=taxicab)
    with pytest.raises(hpw.InputError, match="taxicab is not a registered backend"):
        hpw.load(path, data=items)
    assert hpw.load(path, metric=taxicab, data=hpw.Dataset(items)).verify().ok


@pytest.mark.parametrize("kind", ["function", "plane"])
def test_a_wrong_metric_or_wrong_items_are_refused(kind, tmp_path):
    loaded, right = hpw.load(saved(kind, tmp_path)), taxicab if kind == "function" else "euclidean"
    nudged = POINTS.copy()
    nudged[17] += 1e-6
    for metric, data in ("chebyshev", None), (right, POINTS[::-1]), (right, nudged):
        with pytest.raises(hpw.InputError, match=r"edge from row \d+ to row \d+ has length"):
            loaded.with_metric(metric, data)
    with pytest.raises(hpw.InputError, match="24 points, and the data have 23"):
        loaded.with_metric(right, POINTS[1:])


def test_an_equal_metric_that_can_be_stored_makes_the_file_whole(tmp_path):
    whole = hpw.load(saved(hpw.load(saved("function", tmp_path), metric="manhattan"), tmp_path))
    assert whole.backends["metric"].name == "manhattan"
    assert whole.verify().ok
    assert hpw.open_network(tmp_path / "network.hpw").route(0, 9) == whole.route(0, 9)


def test_a_function_is_never_mistaken_for_the_backend_of_its_name(tmp_path):
    def euclidean(a, b):
        return taxicab(a, b)

    assert hpw.load(saved(hpw.build(POINTS, metric=euclidean), tmp_path)).route(0, 1).distance is None


def test_a_plugins_metric_is_bound_once_and_only_for_a_direct_distance(from_plugin):
    Scaled.binds.clear()
    loaded = hpw.load(from_plugin, registry=registry_with(Scaled))
    assert loaded.route_many(0, range(24)).delivered.all()
    assert len(loaded.weights) == loaded.n_edges
    loaded.save(from_plugin)
    assert not Scaled.binds
    assert loaded.route(2, 5).distance == 3 * taxicab(POINTS[2], POINTS[5])
    assert loaded.verify().ok
    assert len(Scaled.binds) == 1


def test_a_missing_plugin_loses_nothing_and_no_namesake_stands_in(from_plugin):
    loaded = hpw.load(from_plugin, registry=registry_with(Scaled, provider="other"))
    assert loaded.route(2, 5).delivered
    assert loaded.route(2, 5).distance is None
    loaded.save(from_plugin)
    assert hpw.load(from_plugin, registry=registry_with(Scaled)).verify().ok


def test_a_plugin_whose_distances_have_changed_is_noticed(from_plugin):
    loaded = hpw.load(from_plugin, registry=registry_with(lambda scale: Scaled(scale + 1)))
    with pytest.raises(hpw.FormatError, match="plugin has changed"):
        loaded.route(2, 5)


def test_coordinates_need_no_plugin(tmp_path):
    class Doubled(hpw.Metric):
        provides = frozenset({"coordinates"})

        def bind(self, data):
            return hpw.VectorSpace(2 * data, data=data)

    built = hpw.build(POINTS, metric=Doubled())
    assert all_routes(hpw.load(saved(built, tmp_path))) == all_routes(built)


_GRID = np.arange(12).reshape(6, 2) ** 2


@pytest.mark.parametrize(
    "items",
    [
        *(_GRID.astype(kind) for kind in ("i2", ">i4", "f2", ">f8", "c8")),
        np.asfortranarray(_GRID)[::-1],
        sparse.coo_array(([1.0, 2.0, 0.0, 5.0], ([2, 2, 0, 1], [1, 1, 0, 0])), shape=(4, 3)),
    ],
)
def test_items_come_back_with_their_type(items, tmp_path):
    path = saved(hpw.build(items, metric=Scaled()), tmp_path)
    back = hpw.load(path, metric=Scaled()).overlay.space.data
    assert (back.dtype.name, back.shape, back.size) == (items.dtype.name, items.shape, items.size)
    assert abs(back - items).max() == 0
