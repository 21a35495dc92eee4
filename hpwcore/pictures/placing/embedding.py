"""Finds two coordinates for items that have more than two, or none."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hpwcore._util.arrays import Floats

# Landmarks that are far apart miss no cluster, but favour outliers. Most are therefore random.
_LANDMARKS, _FAR_LANDMARKS = 64, 8
_FITTED_ROWS = 5_000
_RELAXING_STEPS, _SOLVER_STEPS = 40, 20
# A landmark's weight beside a link's, and the distance, in links, below which its weight grows no more.
_PULL, _NEAR = 0.1, 10
# The least gap between spread items, over the picture's extent.
_GAP, _SPREADING_STEPS = 0.045, 200


def principal_components(points: Floats) -> tuple[Floats, float]:
    """The points along their two main axes, at some scale, and the share of the variance that those hold."""
    from scipy.sparse.linalg import svds

    scaled = points - points[0]
    scaled /= np.abs(scaled).max() or 1.0
    scaled -= scaled.mean(axis=0)
    fitted = scaled[:: -(-len(scaled) // _FITTED_ROWS)]
    if min(fitted.shape) > 100 and fitted.any():
        axes = svds(fitted, 2, v0=np.random.default_rng(0).random(min(fitted.shape)))[2][::-1]
    else:
        axes = np.linalg.svd(fitted, full_matrices=False)[2][:2]
    placed = _two_columns(scaled @ axes.T)
    total = np.square(scaled).sum()
    return placed, float(np.square(placed).sum() / total) if total else 1.0


def landmark_scaling(n: int, distances_from: Callable[[int], Floats]) -> Floats:
    """Landmark MDS (de Silva and Tenenbaum): scale a few items exactly, then place the rest by them."""
    landmarks, rows = [0], [distances_from(0)]
    nearest, random = rows[0], np.random.default_rng(0)
    while len(landmarks) < min(n, _LANDMARKS) and nearest.any():
        far = len(landmarks) < _FAR_LANDMARKS
        landmarks.append(int(nearest.argmax() if far else random.choice(np.flatnonzero(nearest))))
        rows.append(distances_from(landmarks[-1]))
        nearest = np.minimum(nearest, rows[-1])
    squares = np.array(rows)
    squares = np.square(squares / (squares.max() or 1.0), out=squares)
    among = squares[:, landmarks]
    means = among.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh((means + means.T - among - among.mean()) / 2)
    main = [k for k in np.argsort(-values)[:2] if values[k] > 1e-12]
    return _two_columns((means - squares).T @ (vectors[:, main] / np.sqrt(values[main])) / 2)


def relaxed(placed: Floats, links: Any, distances: dict[int, Floats]) -> Floats:
    """Move a graph's vertices so that its links get their lengths, since MDS flattens a road map's side streets.

    This is stress majorization on the links and on the `distances` from a few landmarks, each weighted by its
    inverse square. Each step takes linear time.
    """
    from scipy import sparse
    from scipy.sparse.linalg import cg

    landmarks, far, arcs = list(distances), np.array(list(distances.values())), links.tocoo()
    unit = far.max()
    if not unit > 0:
        return placed
    far, near, spots = far / unit, arcs.data / unit, placed @ [1, 1j]
    least = max(float(np.median(near)), 1e-4)
    springs, pulls = near.clip(min=least) ** -2, _PULL * far.clip(min=least * _NEAR) ** -2
    matrix = sparse.csr_array((-springs, (arcs.row, arcs.col)), shape=links.shape)
    diagonal = pulls.sum(axis=0) - matrix.sum(axis=1)
    matrix, inverse = matrix + sparse.diags_array(diagonal), sparse.diags_array(1 / diagonal)
    for _ in range(_RELAXING_STEPS):
        anchors = spots[landmarks, None]
        wanted = (pulls * (anchors + far * _directions(spots - anchors))).sum(axis=0)
        np.add.at(wanted, arcs.row, springs * near * _directions(spots[arcs.row] - spots[arcs.col]))
        spots = cg(matrix, wanted, spots, rtol=1e-9, maxiter=_SOLVER_STEPS, M=inverse)[0]
    return np.column_stack([spots.real, spots.imag])


def _directions(offsets: Any) -> Any:
    return offsets / np.abs(offsets).clip(min=1e-12)


def spread(placed: Floats) -> Floats:
    """Push apart items that lie too close for the edges among them to show. It takes quadratic time and memory."""
    gap = _GAP * (float(np.ptp(placed, axis=0).max()) or 1.0)
    # Copies need a direction in which to part.
    placed = placed + np.random.default_rng(0).normal(0, 1e-4 * gap, placed.shape)
    for _ in range(_SPREADING_STEPS):
        offsets = placed[:, None] - placed
        apart = np.linalg.norm(offsets, axis=2, keepdims=True) + gap * np.eye(len(placed))[..., None]
        if apart.min() > 0.95 * gap:
            break
        placed += 0.3 * (offsets * (gap / apart - 1).clip(min=0)).sum(axis=1)
    return placed


def _two_columns(placed: Floats) -> Floats:
    """Pad to two columns with zeros, and fix each axis's sign, which is arbitrary in an eigenvector."""
    placed = np.pad(placed, [(0, 0), (0, 2 - placed.shape[1])])
    signed: Floats = placed * np.where((placed**3).sum(axis=0) < 0, -1, 1)
    return signed
