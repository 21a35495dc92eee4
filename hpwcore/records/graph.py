"""A network's edges, apart from its tables and pairs."""

from typing import Any, NamedTuple, Self

import numpy as np

from hpwcore._util.arrays import Ints, Longs


class Graph(NamedTuple):
    """An undirected graph in compressed sparse rows: the sorted neighbours of each vertex, by label.

    Each edge is stored twice, once at each end. An array of edge lengths runs parallel to `neighbours`.

    Attributes:
        offsets: The neighbours of label v are `neighbours[offsets[v]:offsets[v + 1]]`.
    """

    offsets: Longs
    neighbours: Ints

    @classmethod
    def of_edges(cls, edges: Any, n: int) -> Self:
        """The graph on n labels with these (m, 2) edges, which may repeat in either direction.

        >>> Graph.of_edges([(2, 0), (0, 1), (1, 0)], 3).row(0).tolist()
        [1, 2]
        """
        from scipy import sparse

        ends = np.asarray(edges, np.int32).reshape(-1, 2)
        one_way = sparse.csr_array((np.ones(len(ends), np.bool_), (ends[:, 0], ends[:, 1])), shape=(n, n))
        return cls.of_matrix(one_way + one_way.T)

    @classmethod
    def of_matrix(cls, matrix: Any) -> Self:
        """The stored entries of a symmetric SciPy CSR array whose rows are sorted. Neither is checked."""
        return cls(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32))

    @property
    def n_edges(self) -> int:
        """The number of edges, each counted once."""
        return len(self.neighbours) // 2

    @property
    def degrees(self) -> Longs:
        """Each label's number of neighbours."""
        return np.diff(self.offsets)

    def row(self, label: int) -> Ints:
        """One label's neighbours."""
        return self.neighbours[self.offsets[label] : self.offsets[label + 1]]

    def owners(self) -> Ints:
        """For each entry of `neighbours`, the label of the vertex whose neighbour it is."""
        return owners_of(self.offsets)

    def edges(self) -> Ints:
        """The (m, 2) labels that the edges join, the lower first, sorted."""
        owners = self.owners()
        once = self.neighbours > owners
        return np.column_stack([owners[once], self.neighbours[once]])

    def to_scipy(self, values: Any = None) -> Any:
        """The graph as a CSR array indexed by label. `values` runs parallel to `neighbours`, and defaults to ones."""
        from scipy import sparse

        n, values = len(self.offsets) - 1, np.ones(len(self.neighbours)) if values is None else values
        return sparse.csr_array((values, self.neighbours, self.offsets), shape=(n, n))


def owners_of(offsets: Longs) -> Ints:
    """For an array that `offsets` cuts into rows, the row that each element belongs to."""
    return np.repeat(np.arange(len(offsets) - 1, dtype=np.int32), np.diff(offsets))
