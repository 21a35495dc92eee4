"""The spanner as a scikit-learn transformer, for estimators that take a precomputed sparse graph."""

import contextlib
import numbers
from typing import Any, Self

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from sklearn import get_config
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted, check_non_negative, validate_data

from hpwcore._util.arrays import Floats, Longs
from hpwcore._util.budget import require_memory
from hpwcore._util.execution import Run
from hpwcore.construction import defaults
from hpwcore.construction.backends import resolve
from hpwcore.construction.metric_input import declared_input
from hpwcore.errors import BackendError, InputError
from hpwcore.pipeline import Pipeline
from hpwcore.registry import Registry, default_registry
from hpwcore.sklearn.queries import MatrixQueries, PointQueries, Queries

_PIPELINE_OPTIONS = "tree", "wspd", "representatives", "stretch", "separation", "registry"
# An entry's row, column and distance, twice over while they are sorted.
_ENTRY_BYTES = 48


class SpannerTransformer(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Transform samples into a sparse graph whose shortest paths are within `stretch` of their distances.

    Like `KNeighborsTransformer`, it returns a CSR matrix with a column for each fitted sample. Every sample is
    its own neighbour, zero distances are stored, and each row is sorted by distance.

    A new sample is joined to its nearest fitted sample and to that sample's neighbours in the spanner. Its
    paths to the fitted samples are then at most `2 stretch + 1` times its distances to them.

    Args:
        stretch: The bound on path length over distance between fitted samples; 2 unless `separation` is given.
        mode: `"distance"`, or `"connectivity"` for ones in place of the distances.
        n_neighbors: Also join each sample to this many true nearest neighbours, which a spanner may skip.
        metric: Euclidean by default. With `"precomputed"`, X holds distances to the fitted samples.
            This and the options up to `max_edges` are those of `hpwcore.build`.
        n_jobs: Threads for the build: None for one, -1 for all cores, -2 for all but one, and so on.

    Attributes:
        network_: The fitted `Network`, with its `guarantee` and its routes.
        n_samples_fit_: The number of fitted samples, and so of columns.
    """

    def __init__(
        self,
        *,
        stretch: float | None = None,
        mode: str = "distance",
        n_neighbors: int = 0,
        metric: Any = None,
        separation: float | None = None,
        tree: Any = None,
        wspd: Any = None,
        representatives: Any = None,
        registry: Registry | None = None,
        max_edges: int | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.stretch = stretch
        self.mode = mode
        self.n_neighbors = n_neighbors
        self.metric = metric
        self.separation = separation
        self.tree = tree
        self.wspd = wspd
        self.representatives = representatives
        self.registry = registry
        self.max_edges = max_edges
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: Any = None) -> Self:
        """Build the spanner of the rows of X; `y` is ignored."""
        self._require_options()
        samples = self._validate(X, reset=True)
        options = {name: getattr(self, name) for name in _PIPELINE_OPTIONS}
        pipeline = Pipeline(metric=self.metric or defaults.METRIC, **options)
        self.network_ = pipeline.build(samples, max_edges=self.max_edges, workers=_threads(self.n_jobs))
        self._metric, self._samples = pipeline.stages(pipeline.metric).metric, samples.copy()
        self.n_samples_fit_ = self._n_features_out = len(samples)
        return self

    def fit_transform(self, X: Any, y: Any = None) -> Any:
        """Fit, and return the spanner itself, in which each of several equal samples has a row of its own."""
        self.fit(X)
        itself = np.arange(self.n_samples_fit_)
        spanner = self.network_.to_scipy().tocoo()
        if not self.n_neighbors:
            rows, columns = np.r_[itself, spanner.row], np.r_[itself, spanner.col]
            return self._graph(rows, columns, np.r_[np.zeros(len(itself)), spanner.data], itself)
        queries = self._queries(None)
        return self._joined(_neighbourhoods(spanner), queries, self._nearest(queries), itself)

    def transform(self, X: Any) -> Any:
        """The (n_queries, n_samples_fit_) graph from the rows of X to the fitted samples.

        Each row depends only on its own sample. A sample that occurs k times in the fitted data therefore gets the
        entries of all k copies, so its k rows take k^2 entries where `fit_transform` needs about 3k.
        """
        check_is_fitted(self)
        self._require_options()
        samples = self._validate(X, reset=False)
        fitted = np.array_equal(samples, self._samples)
        queries, spanner = self._queries(None if fitted else samples), self.network_.to_scipy().tocoo()
        each, n = np.arange(len(samples)), self.n_samples_fit_
        nearest = each[:, np.newaxis] if fitted and not self.n_neighbors else self._nearest(queries)
        # The first n rows of `pooled` are the samples' own. Row n + v is that of all the copies whose first is v.
        first, own = _first_copies(spanner), _neighbourhoods(spanner)
        pooled = sparse.vstack([own, _pattern(first, np.arange(n), (n, n)) @ own], format="csr")
        anchors = first[nearest[:, 0]]
        chosen = anchors + n * (queries.distances(each, anchors) == 0)
        size = _ENTRY_BYTES * int(np.diff(pooled.indptr)[chosen].sum(dtype=np.int64))
        require_memory(size, "This graph", "Transform fewer samples at once, or use fit_transform for the fitted ones.")
        return self._joined(pooled[chosen], queries, nearest if self.n_neighbors else anchors[:, np.newaxis], anchors)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = self._is_precomputed()
        return tags

    def _queries(self, new: Floats | None) -> Queries:
        space = self.network_.overlay.require_space("Transforming")
        if new is None:
            return Queries(space)
        if self._is_precomputed():
            return MatrixQueries(space, new)
        return PointQueries(space, self._metric, self._samples, new)

    def _nearest(self, queries: Queries) -> Longs:
        return queries.nearest(min(self.n_neighbors + 1, self.n_samples_fit_))

    def _joined(self, entries: Any, queries: Queries, nearest: Longs, leading: Any) -> Any:
        """The graph with these entries and each query's `nearest`, all at their true distances."""
        joined = (entries + _pattern(np.indices(nearest.shape)[0].ravel(), nearest.ravel(), entries.shape)).tocoo()
        return self._graph(joined.row, joined.col, queries.distances(joined.row, joined.col), leading)

    def _is_precomputed(self) -> bool:
        with contextlib.suppress(BackendError):  # no metric, or a bad one, which `fit` reports
            return "matrix" in declared_input(*resolve("metric", self.metric, self.registry or default_registry()))
        return False

    def _require_options(self) -> None:
        if self.mode not in ("distance", "connectivity"):
            raise InputError(f"mode must be 'distance' or 'connectivity', not {self.mode!r}.")
        count = self.n_neighbors
        if isinstance(count, bool) or not isinstance(count, numbers.Integral) or count < 0:
            raise InputError(f"n_neighbors must be a whole number, 0 or more, not {count!r}.")

    def _validate(self, X: Any, *, reset: bool) -> Floats:
        samples: Floats = validate_data(self, X, dtype=np.float64, reset=reset)
        if self._is_precomputed():
            check_non_negative(samples, type(self).__name__)
        return samples

    def _graph(self, rows: Any, columns: Any, distances: Floats, leading: Any) -> Any:
        # Of equal distances the row's `leading` column comes first: estimators drop that entry as the sample itself.
        order, n_queries = np.lexsort((columns, leading[rows] != columns, distances, rows)), len(leading)
        index = np.int32 if len(order) < 2**31 else np.int64
        offsets = np.r_[0, np.cumsum(np.bincount(rows, minlength=n_queries))].astype(index)
        values = distances[order] if self.mode == "distance" else np.ones(len(order))
        container = sparse.csr_array if get_config().get("sparse_interface") == "sparray" else sparse.csr_matrix
        return container((values, columns[order].astype(index), offsets), shape=(n_queries, self.n_samples_fit_))


def _threads(n_jobs: Any) -> int:
    if n_jobs is None:
        return 1
    if isinstance(n_jobs, bool) or not isinstance(n_jobs, numbers.Real) or n_jobs % 1 or n_jobs == 0:
        raise InputError(f"n_jobs must be None or a whole number other than 0, not {n_jobs!r}.")
    count = int(float(n_jobs))
    return count if count > 0 else max(1, Run().workers + 1 + count)


def _neighbourhoods(spanner: Any) -> Any:
    """Each sample's neighbours, and the sample itself."""
    itself = np.arange(spanner.shape[0])
    return _pattern(np.r_[itself, spanner.row], np.r_[itself, spanner.col], spanner.shape)


def _first_copies(spanner: Any) -> Longs:
    """For each sample, the first one that equals it. A spanner joins those by edges of length 0."""
    zero = spanner.data == 0
    groups = connected_components(_pattern(spanner.row[zero], spanner.col[zero], spanner.shape), directed=False)[1]
    first: Longs = np.unique(groups, return_index=True)[1][groups]
    return first


def _pattern(rows: Any, columns: Any, shape: tuple[int, int]) -> Any:
    return sparse.csr_array((np.ones(len(rows), np.bool_), (rows, columns)), shape=shape)
