"""When a builder can afford to measure the distance between every two items, and so assume nothing about them."""

import numpy as np

from hpwcore.model.spaces import Space

_FEW_IN_PYTHON, _FEW_COMPILED = 600, 1500


def has_few_items(space: Space) -> bool:
    """Whether all n^2 / 2 distances take about a second at most. `check_triangle` then tests every triple."""
    return len(space) <= (_FEW_IN_PYTHON if space.in_python else _FEW_COMPILED)


def can_measure_all(space: Space) -> bool:
    """Whether to measure every distance, rather than rely on a sampled test of the triangle inequality.

    That is so for few items, and for data that are as large as a matrix: those are most likely measurements, in
    which a sample can miss a breach.
    """
    n = len(space)
    return has_few_items(space) or (isinstance(space.data, np.ndarray) and space.data.size >= n * (n - 1) // 2)
