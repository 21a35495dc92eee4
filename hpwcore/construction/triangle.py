"""Searches for a breach of the triangle inequality, where a guarantee would rest on it."""

from collections.abc import Iterator

import numpy as np

from hpwcore._util.arrays import Floats, Ints
from hpwcore._util.execution import Run
from hpwcore.errors import NotAMetricError
from hpwcore.model.measuring import has_few_items
from hpwcore.model.spaces import Space

_SPREAD, _WINDOW, _WINDOWS = 160, 24, 64
# Rounding errors stay below this, and a breach below it cannot move a route's stretch by 1e-9.
_SLACK = 2e-11


def check_triangle(space: Space, order: Ints, run: Run) -> str:
    """Search for three items that break the triangle inequality, and raise `NotAMetricError` if there are any.

    Otherwise it returns a sentence for a guarantee's `basis`, which says how much was tested. `order` lists the rows
    leaf by leaf, as `Hierarchy.order` does, so that a sample can include triples of near neighbours.
    """
    if space.triangle == "proven":
        return ""
    full = has_few_items(space)
    triples = 0
    for rows in [np.arange(len(space), dtype=np.int32)] if full else _samples(order):
        _search(space, rows, run)
        triples += len(rows) * (len(rows) - 1) * (len(rows) - 2) // 6
    if full:
        return "The triangle inequality was checked for every triple."
    if space.triangle == "broken":
        raise NotAMetricError(f"This distance does not keep the triangle inequality. {_REMEDY}")
    return f"It assumes the triangle inequality, which held for a seeded sample of {triples:,} triples."


_REMEDY = 'Use wspd="exact" (--wspd exact) without a limit, which proves the stretch for any distances.'


def _samples(order: Ints) -> Iterator[Ints]:
    """Rows from all over, and runs of the tree's leaves at every stride, since a breach may live at any scale."""
    random, n = np.random.default_rng(0), len(order)
    yield random.choice(order, _SPREAD, replace=False)
    for stride in np.geomspace(1, n // _WINDOW, _WINDOWS).astype(int):
        start = random.integers(n - stride * (_WINDOW - 1))
        yield order[start::stride][:_WINDOW]


def _search(space: Space, rows: Ints, run: Run) -> None:
    from hpwcore.kernels.checks.triples import find_breach

    matrix: Floats = np.zeros((len(rows), len(rows)))
    upper = np.triu_indices(len(rows), 1)
    matrix[upper] = matrix.T[upper] = space.distances(rows[upper[0]], rows[upper[1]], run)
    i, j = run.call(find_breach, matrix, 1 - _SLACK)
    if i >= 0:
        k = int(np.argmin(matrix[i] + matrix[j]))
        a, b, c = int(rows[i]), int(rows[k]), int(rows[j])
        raise NotAMetricError(
            f"The distances break the triangle inequality at rows {a}, {b} and {c}: d({a}, {c}) = "
            f"{matrix[i, j]:.12g} > d({a}, {b}) + d({b}, {c}) = {matrix[i, k]:.12g} + {matrix[k, j]:.12g}. "
            f"{_REMEDY}",
            (a, b, c),
        )
