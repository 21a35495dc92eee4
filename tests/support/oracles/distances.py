"""Full distance matrices from textbook formulas, sharing no code with the product."""

import numpy as np

EARTH_KM = 6371.0088


def minkowski(points, p=2):
    """The p-norm at any magnitude: each difference is divided by the largest before it is raised."""
    points = np.asarray(points, np.float64).reshape(len(points), -1)
    # A few rows at a time, which stay in the cache.
    return np.concatenate([_norms(points[row : row + 16], points, p) for row in range(0, len(points), 16)])


def _norms(some, points, p):
    sides = [np.abs(own[:, None] - column) for own, column in zip(some.T, points.T, strict=True)]
    longest = np.maximum.reduce(sides)
    if p == np.inf:
        return longest
    scale = np.where(longest > 0, longest, 1)
    return longest * sum((side / scale) ** p for side in sides) ** (1 / p)


def great_circle(degrees, radius=EARTH_KM):
    """Vincenty's formula for a sphere, which is well conditioned at antipodes too."""
    degrees = np.asarray(degrees, np.float64)
    latitude, longitude = np.radians(degrees.T.astype(np.longdouble))
    sin, cos, turn = np.sin(latitude), np.cos(latitude), longitude[:, None] - longitude
    across = np.hypot(cos * np.sin(turn), cos[:, None] * sin - sin[:, None] * cos * np.cos(turn))
    angle = np.arctan2(across, sin[:, None] * sin + cos[:, None] * cos * np.cos(turn)).astype(np.float64)
    return radius * np.where(angle < 1e-15, 0, angle)


def angular(vectors):
    """Kahan's formula for the angle between two vectors."""
    unit = np.asarray(vectors, np.float64)
    unit = unit / np.linalg.norm(unit, axis=1, keepdims=True)
    return 2 * np.arctan2(np.linalg.norm(unit[:, None] - unit, axis=2), np.linalg.norm(unit[:, None] + unit, axis=2))


def hamming(rows):
    cells = np.array([list(row) for row in rows])
    return (cells[:, None] != cells).sum(axis=2).astype(np.float64)


def levenshtein(words):
    return np.array([[_edits(a, b) for b in words] for a in words], np.float64)


def _edits(a, b):
    row = list(range(len(b) + 1))
    for i, x in enumerate(a, 1):
        above, row = row, [i]
        for j, y in enumerate(b, 1):
            row.append(min(above[j] + 1, row[-1] + 1, above[j - 1] + (x != y)))
    return row[-1]


def shortest_paths(n, edges):
    """Floyd and Warshall, over undirected `(u, v, length)` edges."""
    matrix = np.full((n, n), np.inf)
    np.fill_diagonal(matrix, 0)
    for u, v, length in edges:
        matrix[u, v] = matrix[v, u] = min(matrix[u, v], length)
    for k in range(n):
        np.minimum(matrix, matrix[:, k, None] + matrix[k], out=matrix)
    return matrix
