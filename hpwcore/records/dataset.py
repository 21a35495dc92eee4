"""`Dataset`: the input of a build, with the names, the metric and the positions that were read along with it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs

from hpwcore._util.arrays import Floats
from hpwcore.records.history import Reading


class Positions(NamedTuple):
    """Where to draw items whose metric has no coordinates, such as the vertices of a graph.

    Attributes:
        points: An (n, d) array, by row.
        degrees: Whether the points are latitude and longitude.
        radius: For a `unit_disk` graph, the radius within which points are linked. An update links new points alike.
        metric: If the edges' lengths were measured between these points, the spec of the metric that measured them.
    """

    points: Floats
    degrees: bool = False
    radius: float | None = None
    metric: str | None = None


@attrs.frozen(eq=False)
class Dataset:
    """Data with the items' names and a suitable metric. `read` returns one, and `build` accepts one.

    Attributes:
        data: An (n, d) array, a square matrix, a SciPy sparse matrix of edge lengths, or a list of strings.
        names: One name per row, or None.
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
        """A copy of the dataset in which these fields of `reading` are replaced."""
        return attrs.evolve(self, reading=attrs.evolve(self.reading or Reading(), **settings))
