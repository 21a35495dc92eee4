"""The fewest links that give every pair a path within a stretch and a limit on hops, by `scipy.optimize.milp`.

It does not ask that the paths to one destination form a tree, so no network with next hops has fewer links.
"""

import itertools

import numpy as np
from scipy import optimize, sparse


def short_paths(distances, path, target, room, hops):
    """Each way to go on from `path` to the target within this length and these hops."""
    if path[-1] == target:
        yield path
        return
    for v in set(range(len(distances))) - set(path) if hops else ():
        if (step := distances[path[-1], v]) <= room:
            yield from short_paths(distances, [*path, v], target, room - step, hops - 1)


def fewest_links(distances, stretch, max_hops):
    """Each pair spreads one unit over its paths, and may put on a link only as much as the link is there."""
    pairs = list(itertools.combinations(range(len(distances)), 2))
    column_of, entries, lows, columns = {pair: k for k, pair in enumerate(pairs)}, [], [], len(pairs)
    for source, target in pairs:
        unit, row_of = len(lows), {}
        lows.append(1)
        for path in short_paths(
            distances, [source], target, stretch * distances[source, target] * (1 + 1e-10), max_hops
        ):
            entries.append((unit, columns, 1))
            for link in (tuple(sorted(ends)) for ends in itertools.pairwise(path)):
                if link not in row_of:
                    row_of[link] = len(lows)
                    entries.append((len(lows), column_of[link], 1))
                    lows.append(0)
                entries.append((row_of[link], columns, -1))
            columns += 1
    rows, places, values = np.array(entries, np.int32).T
    is_link = np.arange(columns) < len(pairs)
    constraint = optimize.LinearConstraint(sparse.csr_array((values, (rows, places))), lows)
    found = optimize.milp(is_link, integrality=is_link, bounds=optimize.Bounds(0, 1), constraints=constraint)
    assert found.success, found.message
    return round(found.fun)
