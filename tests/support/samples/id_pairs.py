"""Two columns of whole numbers, seeded: the edges of graphs, and points."""

import numpy as np


def edges(seed):
    """A graph of up to six parts, perhaps with loops, gaps between its ids, and rows in an order."""
    random = np.random.default_rng(seed)
    n = int(random.integers(5, 70))
    ids = random.permutation(n if random.random() < 0.4 else int(n * random.choice([1.5, 3, 20])))[:n]
    parts = np.split(ids, np.sort(random.integers(1, n, random.integers(6))))
    rows = [(part[at], part[random.integers(at)]) for part in parts for at in range(1, len(part))]
    largest = max(parts, key=len)
    more = int(random.choice([0, n // 4, n, len(largest) ** 2]))
    rows += [tuple(random.choice(largest, 2, replace=False)) for _ in range(more if len(largest) > 1 else 0)]
    rows += [(each, each) for each in ids[: random.choice([0, 0, 1, n // 3])]]
    return _ordered(np.unique(random.permuted(np.reshape(rows, (-1, 2)), axis=1), axis=0), random)


def points(seed):
    """Random points, or most of a grid with uneven lines."""
    random = np.random.default_rng(seed)
    n = int(random.integers(5, 70))
    if random.random() < 0.7:
        return _ordered(random.integers(0, int(n * random.choice([0.3, 0.6, 1, 1.5, 3])) + 3, (n, 2)), random)
    lines = random.permutation(random.choice([15, 500]))[: 3 + n // 8]
    grid = np.stack(np.meshgrid(lines, lines), axis=-1).reshape(-1, 2)
    return _ordered(random.permutation(grid)[: int(len(grid) * random.choice([0.6, 0.8, 1]))], random)


def _ordered(rows, random):
    rows = random.permutation(rows)
    return rows[np.argsort(rows[:, 0], kind="stable")] if random.random() < 0.3 else rows
