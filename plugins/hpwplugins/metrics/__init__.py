"""The built-in metrics: norms, arc lengths, matrices, shortest paths in graphs, and distances between strings."""

from collections.abc import Iterator

from hpwcore import Backend, hookimpl


@hookimpl
def hpw_metrics() -> Iterator[Backend]:
    yield Backend("euclidean", f"{__name__}.norms:Euclidean", "Straight-line distance")
    yield Backend("minkowski", f"{__name__}.norms:Minkowski", "The p-norm (p=2)")
    yield Backend("manhattan", f"{__name__}.norms:Manhattan", "The sum of the differences")
    yield Backend("chebyshev", f"{__name__}.norms:Chebyshev", "The largest difference")
    yield Backend("haversine", f"{__name__}.sphere:Haversine", "Great circles: degrees, latitude first, km")
    yield Backend("angular", f"{__name__}.sphere:Angular", "The angle between vectors, in radians")
    yield Backend("sqeuclidean", f"{__name__}.nonmetrics:SquaredEuclidean", "Not a metric: needs the exact builder")
    yield Backend("cosine", f"{__name__}.nonmetrics:Cosine", "Not a metric: needs the exact builder")
    yield Backend("precomputed", f"{__name__}.precomputed:Precomputed", "A square or condensed matrix")
    yield Backend("graph", f"{__name__}.graph:Graph", "Shortest paths in a sparse matrix or NetworkX graph")
    yield Backend("levenshtein", f"{__name__}.strings:Levenshtein", "Edit distance between strings")
    yield Backend("hamming", f"{__name__}.strings:Hamming", "Positions at which two sequences differ")
    yield Backend("sklearn", f"{__name__}.scikit:Scikit", "A scikit-learn DistanceMetric (name=...)")
