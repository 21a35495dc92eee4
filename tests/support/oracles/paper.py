"""The paper's quadtree and its two decompositions, as slow and plain as they are printed."""

import itertools
from typing import NamedTuple

import numpy as np


class Cell(NamedTuple):
    rows: frozenset
    lower: np.ndarray
    side: float
    children: list

    def walk(self):
        yield self
        for child in self.children:
            yield from child.walk()


def quadtree(points, lower, side, rows=None):
    """The compressed quadtree of distinct points. A leaf's cell is its point."""
    rows = range(len(points)) if rows is None else rows
    if len(rows) == 1:
        return Cell(frozenset(rows), points[rows[0]], 0, [])
    quadrants = {}
    for row in rows:
        quadrants.setdefault(tuple(points[row] >= lower + side / 2), []).append(row)
    children = [quadtree(points, lower + side / 2 * np.array(q), side / 2, held) for q, held in quadrants.items()]
    return children[0] if len(children) == 1 else Cell(frozenset(rows), lower, side, children)


def wspd(a, b, s):
    """Algorithm 1, as a set of unordered pairs of sets of rows."""
    if a is b and not a.children:
        return set()
    if a.side < b.side:
        a, b = b, a
    gaps = np.maximum(np.maximum(a.lower - b.lower - b.side, b.lower - a.lower - a.side), 0)
    if np.linalg.norm(gaps) >= s * a.side * np.sqrt(len(gaps)):
        return {frozenset([a.rows, b.rows])}
    return set().union(*(wspd(child, b, s) for child in a.children))


def coverage(pairs, n):
    """How many of the pairs separate each two rows."""
    counts = np.zeros((n, n), int)
    for pair in pairs:
        for a, b in itertools.permutations(pair):
            counts[np.ix_(list(a), list(b))] += 1
    return counts
