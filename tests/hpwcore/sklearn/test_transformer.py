import numpy as np
import pytest
import sklearn
from scipy import sparse
from scipy.sparse.csgraph import connected_components, shortest_path
from scipy.spatial.distance import cdist
from sklearn.cluster import DBSCAN
from sklearn.manifold import Isomap
from sklearn.model_selection import cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

import hpwcore as hpw
from hpwcore.sklearn import SpannerTransformer
from tests.support.oracles.distances import great_circle

pytestmark = pytest.mark.filterwarnings("error::sklearn.exceptions.EfficiencyWarning")

POINTS = np.random.default_rng(0).random((100, 2)) * 60
FITTED, NEW = POINTS[:80], POINTS[80:]
WITH_COPIES = np.vstack([FITTED, FITTED[[0, 0, 5]]])


def l1(a, b):
    return float(np.abs(a - b).sum())


METRICS = {
    "default": (None, cdist(POINTS, POINTS)),
    "chebyshev": ("chebyshev", cdist(POINTS, POINTS, "chebyshev")),
    "haversine": ("haversine", great_circle(POINTS)),
    "function": (l1, cdist(POINTS, POINTS, "cityblock")),
    "precomputed": ("precomputed", cdist(POINTS, POINTS)),
}


@parametrize_with_checks(
    [
        SpannerTransformer(),
        SpannerTransformer(n_neighbors=3, mode="connectivity"),
        SpannerTransformer(metric="precomputed"),
    ]
)
def test_estimator_checks(estimator, check):
    check(estimator)


def rows_of(graph):
    return zip(np.split(graph.indices, graph.indptr[1:-1]), np.split(graph.data, graph.indptr[1:-1]), strict=True)


@pytest.mark.parametrize("n_neighbors", [0, 3])
def test_rows_are_sorted_start_with_the_sample_and_keep_zeros(n_neighbors):
    transformer = SpannerTransformer(n_neighbors=n_neighbors)
    graph = transformer.fit_transform(WITH_COPIES)
    for row, (columns, distances) in enumerate(rows_of(graph)):
        assert columns[0] == row
        assert len(set(columns)) == len(columns)
        assert (np.diff(distances) >= 0).all()
        np.testing.assert_allclose(distances, cdist(WITH_COPIES[[row]], WITH_COPIES[columns])[0])
    assert (shortest_path(graph) <= 2 * (1 + 1e-9) * cdist(WITH_COPIES, WITH_COPIES)).all()
    if not n_neighbors:
        assert graph.nnz == 2 * transformer.network_.n_edges + len(WITH_COPIES)


@pytest.mark.parametrize(("metric", "truth"), METRICS.values(), ids=METRICS)
def test_new_samples_keep_their_bound_and_their_neighbours(metric, truth):
    fitted, new = (truth[:80, :80], truth[80:, :80]) if metric == "precomputed" else (FITTED, NEW)
    transformer = SpannerTransformer(metric=metric, stretch=1.5)
    paths = shortest_path(transformer.fit_transform(fitted))
    for (columns, distances), direct in zip(rows_of(transformer.transform(new)), truth[80:, :80], strict=True):
        np.testing.assert_allclose(distances, direct[columns])
        assert columns[0] == np.argmin(direct)
        assert ((distances[:, None] + paths[columns]).min(axis=0) <= (2 * 1.5 + 1) * direct).all()
    transformer.set_params(n_neighbors=20)
    for samples, direct in (fitted, truth[:80, :80]), (new, truth[80:, :80]):
        nearest = [distances[:21] for _, distances in rows_of(transformer.transform(samples))]
        np.testing.assert_allclose(nearest, np.sort(direct)[:, :21], atol=1e-9)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_new_samples_find_their_nearest_at_any_scale(scale):
    graph = SpannerTransformer().fit(FITTED * scale).transform(NEW * scale)
    assert graph.indices[graph.indptr[:-1]].tolist() == cdist(NEW, FITTED).argmin(axis=1).tolist()


def test_a_classifier_sees_the_true_neighbours():
    classes = (POINTS.sum(axis=1) // 15 % 2).astype(int)
    direct = cross_val_score(KNeighborsClassifier(3), POINTS, classes, cv=2)
    for metric, data in (None, POINTS), ("precomputed", cdist(POINTS, POINTS)):
        steps = SpannerTransformer(metric=metric, n_neighbors=3), KNeighborsClassifier(3, metric="precomputed")
        assert cross_val_score(make_pipeline(*steps), data, classes, cv=2).tolist() == direct.tolist()


def test_isomap_takes_the_graph():
    steps = SpannerTransformer(n_neighbors=8), Isomap(n_neighbors=8, metric="precomputed")
    found, expected = make_pipeline(*steps).fit(FITTED)[-1], Isomap(n_neighbors=8).fit(FITTED)
    np.testing.assert_allclose(found.dist_matrix_, expected.dist_matrix_)


@pytest.mark.parametrize("eps", [3, 5, 7])
def test_single_linkage_clusters_lie_between_the_exact_ones(eps):
    steps = SpannerTransformer(stretch=1.5), DBSCAN(eps, min_samples=1, metric="precomputed")
    found = make_pipeline(*steps).fit_predict(WITH_COPIES)
    fine, coarse = (connected_components(cdist(WITH_COPIES, WITH_COPIES) <= reach)[1] for reach in (eps / 1.5, eps))
    for smaller, larger in (fine, found), (found, coarse):
        assert len(set(zip(smaller, larger, strict=True))) == len(set(smaller))


def test_connectivity_has_the_same_entries():
    distances, ones = (
        SpannerTransformer(mode=mode).fit_transform(WITH_COPIES) for mode in ("distance", "connectivity")
    )
    assert ones.indices.tolist() == distances.indices.tolist()
    assert set(ones.data) == {1.0}


def test_the_container_follows_the_configuration():
    assert isinstance(SpannerTransformer().fit_transform(NEW), sparse.csr_matrix)
    if "sparse_interface" in sklearn.get_config():
        with sklearn.config_context(sparse_interface="sparray"):
            assert isinstance(SpannerTransformer().fit_transform(NEW), sparse.csr_array)


def test_a_metric_that_adapts_to_its_data_refuses_new_samples():
    transformer = SpannerTransformer(metric="sklearn:name=mahalanobis").fit(FITTED)
    with pytest.raises(hpw.InputError, match="adapts to its data"):
        transformer.transform(NEW)


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("mode", "weights", "mode must be"),
        ("n_neighbors", -1, "n_neighbors must be"),
        ("n_neighbors", 1.5, "n_neighbors must be"),
        ("n_jobs", 0, "n_jobs must be"),
        ("stretch", 1, "stretch"),
        ("tree", "oak", "Unknown tree"),
        ("max_edges", 5, "max_edges"),
    ],
)
def test_bad_options_are_refused_at_fit(option, value, message):
    transformer = SpannerTransformer(**{option: value})
    with pytest.raises(hpw.InputError, match=message):
        transformer.fit(FITTED)


@pytest.mark.parametrize(("n_jobs", "threads"), [(None, 1), (3, 3), (-1, 8), (-2, 7), (-20, 1)])
def test_negative_jobs_count_back_from_the_cores(monkeypatch, n_jobs, threads):
    given, build = [], hpw.Pipeline.build
    monkeypatch.setattr("hpwcore._util.execution._cores", lambda: 8)
    monkeypatch.setattr(hpw.Pipeline, "build", lambda *args, **kw: given.append(kw["workers"]) or build(*args, **kw))
    SpannerTransformer(n_jobs=n_jobs).fit(NEW)
    assert given == [threads]


@pytest.mark.parametrize("n_neighbors", [0, 2])
@pytest.mark.parametrize("metric", [None, l1, "precomputed"])
@pytest.mark.parametrize("points", [[[0], [0], [1], [5]], np.random.default_rng(0).integers(4, size=(30, 2))])
def test_a_row_does_not_depend_on_its_batch(points, metric, n_neighbors):
    truth = cdist(points, points, "cityblock" if metric is l1 else "euclidean")
    samples = truth if metric == "precomputed" else np.array(points)
    transformer = SpannerTransformer(metric=metric, n_neighbors=n_neighbors).fit(samples)
    whole = transformer.transform(samples)
    for row, (columns, distances) in enumerate(rows_of(whole)):
        alone = transformer.transform(samples[[row]])
        assert (alone.indices.tolist(), alone.data.tolist()) == (columns.tolist(), distances.tolist())
        assert row in columns
    assert (shortest_path(whole) <= 2 * (1 + 1e-9) * truth).all()


@pytest.mark.parametrize("n_neighbors", [0, 3])
def test_without_copies_the_fitted_samples_get_the_fitted_graph(n_neighbors):
    transformer = SpannerTransformer(n_neighbors=n_neighbors)
    fitted, again = transformer.fit_transform(FITTED), transformer.transform(FITTED)
    assert (fitted.indices.tolist(), fitted.data.tolist()) == (again.indices.tolist(), again.data.tolist())
