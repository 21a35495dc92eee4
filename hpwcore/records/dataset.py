"""Data together with what its source says about it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs

from hpwcore._util.arrays import Floats
from hpwcore.records.history import Reading


class Positions(NamedTuple):
    """Where to draw items whose metric has no coordinates, such as the vertices of a graph.

    Attributes:
        points: An (n, d) array, by row.
        degrees: Whether they are latitude and longitude.
        radius: If the graph is their `unit_disk` graph, its radius under `metric`; an update links points likewise.
        metric: The spec of the metric that gave the edges their lengths, if it did so from these points.
    """

    points: Floats
    degrees: bool = False
    radius: float | None = None
    metric: str | None = None


@attrs.frozen(eq=False)
class Dataset:
    """What `read` returns, and `build` accepts.

    Attributes:
        data: An (n, d) array, a square matrix, a SciPy sparse matrix of edge lengths, or a list of strings.
        names: One name a row, or None.
        metric: The metric that suits the data, as a spec such as `"haversine"`.
        description: One line that says what was read: the format, and the columns that were used.
        positions: Where the items lie, if the data do not say. Pictures and GeoJSON use them; distances do not.
        reading: How the data were read. A network remembers this, and `update` reads later data in the same way.
    """

    data: Any
    names: Sequence[str] | None = None
    metric: str = "euclidean"
    description: str = ""
    positions: Positions | None = attrs.field(default=None, kw_only=True)
    reading: Reading | None = attrs.field(default=None, kw_only=True)

    def read_with(self, **settings: Any) -> "Dataset":
        """The same dataset, with these fields of its `reading` set."""
        return attrs.evolve(self, reading=attrs.evolve(self.reading or Reading(), **settings))
