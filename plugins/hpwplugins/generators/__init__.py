"""Generators of points for studies. Their code is public, as `hpwcore.study.generators`, so this only names them."""

from collections.abc import Iterator

from hpwcore import Backend, hookimpl

_SUMMARIES = {
    "uniform": "Independent points in the unit cube (dimensions=2)",
    "clustered": "Gaussian clouds (dimensions=2, clusters=20, spread=0.01)",
    "grid": "An integer grid (dimensions=2)",
    "circle": "Evenly spaced points on a circle",
    "annulus": "Independent points in a ring (inner=0.8)",
    "galaxy": "Spiral arms around a dense core (arms=5, spread=0.02)",
    "convex": "The corners of a random convex polygon",
    "spokes": "Independent points on rays from the origin (arms=5)",
    "exponential-chain": "Points whose gaps shrink geometrically (dimensions=1, ratio=2)",
    "lower-bound": "The paper's eight points on a line (separation, shift=0.999)",
}


@hookimpl
def hpw_generators() -> Iterator[Backend]:
    for name, summary in _SUMMARIES.items():
        yield Backend(name, f"hpwcore.study.generators:{name.replace('-', '_')}", summary)
