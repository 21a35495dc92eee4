"""Statistics of two columns of whole numbers, on the assumption that they are the ends of edges."""

import functools
import math

import numpy as np

from hpwcore._util.arrays import Floats, Longs

# A tree has one vertex more than edges, and a forest of a few trees hardly more.
_MOST_IDS_A_ROW = 1.2
# Values repeat more than by chance if they are fewer than this share of what random coordinates would give.
_FEW_OF_THE_EXPECTED = 0.75


class IdPairs:
    """Rows of two ids, with at least three distinct ids in all. `tails` and `heads` are indices into `ids`."""

    def __init__(self, ends: Floats) -> None:
        self.ids, (self.tails, self.heads) = _numbered(ends)
        self.n, self.rows, self.loops = len(self.ids), len(ends), self.tails == self.heads
        self.loops_at = np.bincount(self.tails[self.loops], minlength=self.n)

    @property
    def are_gapless(self) -> bool:
        """Whether the ids are consecutive, starting from 0 or 1."""
        return bool(self.ids[0] <= 1 and self.ids[-1] - self.ids[0] + 1 == self.n)

    @property
    def are_few_enough(self) -> bool:
        """Whether there are enough rows to join the ids into a graph with few components."""
        return self.n <= _MOST_IDS_A_ROW * self.rows + 1

    @property
    def number_all_vertices(self) -> bool:
        """Whether the ids could be the consecutive vertex numbers of a graph with no loops and few components."""
        return self.are_gapless and not self.loops.any() and self.are_few_enough

    @property
    def share_an_id(self) -> bool:
        """Whether an id is in both columns, apart from loops."""
        as_tail, as_head = (np.bincount(side, minlength=self.n) > self.loops_at for side in (self.tails, self.heads))
        return bool((as_tail & as_head).any())

    @property
    def excess(self) -> float:
        """By how many standard deviations the ids outnumber the values that random coordinates would have."""
        mean, variance = self._expected
        return (self.n - mean) / math.sqrt(variance + 0.25)

    @property
    def are_few_of_a_range(self) -> bool:
        """Whether values repeat though most of their range is unused, as sparse ids do and clustered points do not."""
        steps = np.diff(self.ids)
        return bool(2 * np.count_nonzero(steps == steps.min()) < self.n < _FEW_OF_THE_EXPECTED * self._expected[0])

    @functools.cached_property
    def part_sizes(self) -> Longs:
        """How many ids each connected part holds."""
        from scipy import sparse
        from scipy.sparse.csgraph import connected_components

        graph = sparse.coo_matrix((np.ones(self.rows, bool), (self.tails, self.heads)), shape=(self.n, self.n))
        return np.bincount(connected_components(graph, directed=False)[1])

    @functools.cached_property
    def _expected(self) -> tuple[float, float]:
        """How many distinct values uniform coordinates would have in the same range and steps, and the variance."""
        step = float(np.gcd.reduce(np.diff(self.ids).astype(np.uint64)))
        size, draws = float(self.ids[-1] - self.ids[0]) / step + 1, 2 * self.rows
        hit = -math.expm1(draws * math.log1p(-1 / size))
        return size * hit, max(size * (1 - hit) * (hit - draws / size * (1 - hit)), 0)


def _numbered(ends: Floats) -> tuple[Floats, Longs]:
    """The distinct ids in order, and the two columns with each id replaced by its place among them."""
    if ends.max() > 4 * ends.size:
        ids, places = np.unique(ends.T, return_inverse=True)
        return ids, places.reshape(2, -1)
    whole = ends.T.astype(np.int64, order="C")
    used = np.zeros(whole.max() + 1, bool)
    used[whole] = True
    return np.flatnonzero(used).astype(np.float64), whole if used.all() else (np.cumsum(used) - 1)[whole]
