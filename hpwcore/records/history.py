"""What a network remembers of its making, so that an update can go on from there."""

from typing import NamedTuple

import attrs

from hpwcore._util.arrays import Ints


@attrs.frozen
class Reading:
    """How a `Dataset` was read: the options of `read` that the caller gave, and the columns that were used.

    Attributes:
        format: The reader's spec. A reader that was given as an object is not recorded.
        metric: The metric that the caller stated for reading, which also says what a table holds.
        used: The headers of the columns that gave the coordinates, or the ends and lengths of the edges.
        suggested: Once the data are in use, the metric that they suggested. The caller may have chosen another.
    """

    format: str | None = None
    columns: tuple[str, ...] | None = None
    name_column: str | None = None
    symmetrize: str | None = None
    metric: str | None = None
    largest_part: bool = False
    used: tuple[str, ...] | None = None
    suggested: str | None = None


class Drift(NamedTuple):
    """The size of the last new build of a network's items, and how many items have changed since.

    Attributes:
        turnover: The number of items that have joined, left or moved in all updates after that build.
    """

    n_points: int
    n_edges: int
    turnover: int = 0


class BuiltTree(NamedTuple):
    """The tree on which a network was built.

    Attributes:
        order: The row at each leaf, from left to right.
        nodes: The first and the last leaf of each node, in preorder with the chosen child first.
    """

    order: Ints
    nodes: tuple[Ints, Ints]


@attrs.frozen(eq=False)
class History:
    """What an update needs to know besides the network itself. Any of it may be unknown.

    Attributes:
        reading: How the items were read.
        tree: The builder's tree. It outlives a router that gives the vertices labels of its own.
        drift: What says whether a new build might by now need far fewer links.
    """

    reading: Reading | None = None
    tree: BuiltTree | None = None
    drift: Drift | None = None
