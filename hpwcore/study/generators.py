"""Seeded point sets for studies and benchmarks. Each is an (n, dimensions) array, the same for the same seed.

A study finds these as it finds a third party's, through the hook `hpw_generators`.
"""

import math
import numbers
from collections.abc import Callable

import numpy as np

from hpwcore._util.arrays import Floats
from hpwcore._util.budget import require_memory
from hpwcore._util.execution import positive_integer
from hpwcore.bounds import lower_bound_example, number_above
from hpwcore.errors import InputError


def uniform(n: int, dimensions: int = 2, *, seed: int = 0) -> Floats:
    """Independent points in the unit cube."""
    return _random(seed).random(_shape(n, dimensions))


def clustered(n: int, dimensions: int = 2, clusters: int = 20, spread: float = 0.01, *, seed: int = 0) -> Floats:
    """Gaussian clouds of standard deviation `spread`, around centres that are uniform in the unit cube."""
    random, shape = _random(seed), _shape(n, dimensions)
    centres = random.random(_shape(positive_integer(clusters, "clusters"), dimensions))
    offsets = random.normal(0, number_above(spread, 0, "spread"), shape)
    return centres[random.integers(len(centres), size=shape[0])] + offsets


def grid(n: int, dimensions: int = 2, *, seed: int = 0) -> Floats:
    """The first n points of the smallest integer cube that has as many. The seed shuffles the rows.

    >>> sorted(grid(3).tolist())
    [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0]]
    """
    n, dimensions = _shape(n, dimensions)
    side = round(n ** (1 / dimensions))
    side += side**dimensions < n
    points, rest = np.empty((n, dimensions)), _random(seed).permutation(n)
    for axis in range(dimensions):
        rest, points[:, axis] = np.divmod(rest, side)
    return points


def circle(n: int, *, seed: int = 0) -> Floats:
    """Evenly spaced points on the unit circle. The seed shuffles the rows."""
    n, _ = _shape(n, 2)
    angles = _random(seed).permutation(n) * (2 * math.pi / n)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def annulus(n: int, inner: float = 0.8, *, seed: int = 0) -> Floats:
    """Independent points, uniform in the ring between the circles of radius `inner` and 1."""
    (n, _), random = _shape(n, 2), _random(seed)
    if number_above(inner, 0, "inner") >= 1:
        raise InputError(f"inner must be below 1, the ring's outer radius, not {inner!r}.")
    return _polar(np.sqrt(random.uniform(inner**2, 1, n)), random.random(n))


def galaxy(n: int, arms: int = 5, spread: float = 0.02, *, seed: int = 0) -> Floats:
    """A spiral galaxy of radius about 1, with a dense core: half of the points lie within a quarter of its radius.

    Each arm winds once around the centre, and points scatter about it with the standard deviation `spread`.
    """
    (n, _), random, arms = _shape(n, 2), _random(seed), positive_integer(arms, "arms")
    radii = random.random(n) ** 2
    on_arms = _polar(radii, random.integers(arms, size=n) / arms + radii)
    return on_arms + random.normal(0, number_above(spread, 0, "spread"), (n, 2))


def convex(n: int, *, seed: int = 0) -> Floats:
    """The corners of a random convex polygon in the unit square, in random order.

    This is Valtr's method: draw the polygon's sides, which add up to zero, and join them in order of direction.
    """
    (n, _), random = _shape(n, 2), _random(seed)
    spans = np.sort(random.random((2, max(n, 2))))
    sides = np.column_stack([random.permutation(_there_and_back(stops, random)) for stops in spans])
    corners = sides[np.argsort(np.arctan2(sides[:, 1], sides[:, 0]))].cumsum(axis=0)
    return random.permutation(corners - corners.min(axis=0) + spans[:, 0])[:n]


def spokes(n: int, arms: int = 5, *, seed: int = 0) -> Floats:
    """Independent points on evenly spaced rays of length 1 from the origin, so that many are collinear."""
    (n, _), random, arms = _shape(n, 2), _random(seed), positive_integer(arms, "arms")
    return _polar(random.random(n), random.integers(arms, size=n) / arms)


def exponential_chain(n: int, dimensions: int = 1, ratio: float = 2.0, *, seed: int = 0) -> Floats:
    """The points `ratio^-i` on the first axis, which make the deepest trees. The seed shuffles the rows."""
    n, dimensions = _shape(n, dimensions)
    most = 1 + int(1022 / math.log2(number_above(ratio, 1, "ratio")))
    if n > most:
        raise InputError(f"With ratio {ratio:g}, doubles tell only {most:,} points apart. Lower n or the ratio.")
    points = np.zeros((n, dimensions))
    points[:, 0] = float(ratio) ** -_random(seed).permutation(n)
    return points


def lower_bound(separation: float, shift: float = 0.999) -> Floats:
    """The paper's eight points on a line: see `hpwcore.bounds.lower_bound_example`."""
    if not isinstance(shift, numbers.Real):
        raise InputError(f"shift must be a number, at least 0 and below 1, not {shift!r}.")
    return np.array(lower_bound_example(separation, shift))[:, None]


GENERATORS: dict[str, Callable[..., Floats]] = {
    "uniform": uniform,
    "clustered": clustered,
    "grid": grid,
    "circle": circle,
    "annulus": annulus,
    "galaxy": galaxy,
    "convex": convex,
    "spokes": spokes,
    "exponential-chain": exponential_chain,
    "lower-bound": lower_bound,
}
"""The built-in generators, by their names in a study file."""

# They are quick and cannot hang, so a study may try each on this many points to find a bad option before any run.
for _generator in GENERATORS.values():
    vars(_generator)["trial_size"] = 2000


def checked_seed(seed: object) -> int:
    """A caller's seed, checked."""
    if isinstance(seed, bool) or not isinstance(seed, numbers.Integral) or int(seed) < 0:
        raise InputError(f"A seed must be a whole number, 0 or more, not {seed!r}.")
    return int(seed)


def _random(seed: int) -> np.random.Generator:
    return np.random.default_rng(checked_seed(seed))


def _polar(radii: Floats, turns: Floats) -> Floats:
    return np.column_stack([radii * np.cos(2 * math.pi * turns), radii * np.sin(2 * math.pi * turns)])


def _there_and_back(stops: Floats, random: np.random.Generator) -> Floats:
    """The steps of a trip from the first stop to the last and back, which visits each other stop on a random leg."""
    between, outward = stops[1:-1], random.random(len(stops) - 2) < 0.5
    return np.diff(np.concatenate([stops[:1], between[outward], stops[-1:], between[~outward][::-1], stops[:1]]))


def _shape(n: int, dimensions: int) -> tuple[int, int]:
    n, dimensions = positive_integer(n, "n"), positive_integer(dimensions, "dimensions")
    require_memory(24 * n * dimensions, f"Generating {n:,} points", "Lower n.")
    return n, dimensions
