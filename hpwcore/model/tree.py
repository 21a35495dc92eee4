"""The record that a `HierarchicalTree` backend returns: nested clusters, as flat arrays."""

import functools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Self

import attrs
import numpy as np

from hpwcore._util.arrays import Floats, Ints, as_indices, inverse, read_only
from hpwcore._util.execution import Run
from hpwcore._util.schedule import Schedule
from hpwcore.errors import InputError, PluginError
from hpwcore.model.spaces import Space

_SLACK = 1e-9


class Boxes(NamedTuple):
    """The lowest and the highest corner of each node's box, as (nodes, d) arrays."""

    lower: Floats
    upper: Floats


class Balls(NamedTuple):
    """For each node, a row and a radius around it that holds all the node's items."""

    center: Ints
    radius: Floats


@attrs.frozen(eq=False, slots=False)
class Tree:
    """Nested clusters, called nodes. Each leaf holds one item, and each other node has at least two children.

    Nodes are numbered in preorder from the root, 0: a node's first child is `node + 1`, and a child's next
    sibling is `after[child]`. Most backends use `from_parents` or `from_split` and never see these arrays.

    Attributes:
        space: The items.
        order: The rows, leaf by leaf. A node holds `order[start[node]:stop[node]]`.
        after: The first node past each node's subtree.
        cells: A box for each node, if the backend has its own, as a quadtree does. Otherwise the smallest are used.
        center: The row at the centre of each node's ball, if the backend has its own. Otherwise one is found.
        radius: Radii that the backend claims for `center`. They are checked, never trusted.
        pivot: A row that the backend proposes to represent each node. It must also be the pivot of one child.
        level: In a net tree, each node's size as a power of `tau`; minus infinity if all its items coincide.
        tau: In a net tree, the factor by which the sizes of nodes shrink from one level to the next.
    """

    space: Space
    order: Ints
    start: Ints
    stop: Ints
    after: Ints
    cells: Boxes | None = None
    center: Ints | None = None
    radius: Floats | None = None
    pivot: Ints | None = None
    level: Floats | None = None
    tau: float | None = None

    @classmethod
    def from_parents(cls, space: Space, parents: Any, holders: Any = None, **per_node: Any) -> Self:
        """The tree in which node k hangs from `parents[k]`, and the root from -1.

        Row i is held by node `holders[i]`, by default node i. A node that holds only rows is split
        in halves, and nodes with one child or no rows are dropped. Arrays in `per_node`, such as `level`,
        follow their nodes into the fields of the same names.

        Raises:
            PluginError: If the parents form no tree, or an array has the wrong length.
        """
        from hpwcore.kernels.trees.shapes import arrange

        order, start, stop, after, source = arrange(len(space), parents, holders)
        fields = {name: _as_array(values, name) for name, values in per_node.items()}
        for name, values in fields.items():
            if values.shape != (len(parents),):
                raise PluginError(f"{name} must have an entry for each of the {len(parents)} parents.")
        return cls(space, order, start, stop, after, **{name: values[source] for name, values in fields.items()})

    @classmethod
    def from_split(cls, space: Space, split: Callable[[Ints], Any]) -> Self:
        """The tree grown by `split(rows)`, which gives each row a group number or a boolean.

        A cluster that comes back as one group, as copies do, is split in halves. `split` is called once for each
        inner node, so at most n - 1 times.

        Raises:
            PluginError: If `split` returns anything else.
        """
        parents, holders = [-1], np.zeros(len(space), np.int32)
        pending = [(0, np.arange(len(space), dtype=np.int32))]
        while pending:
            node, rows = pending.pop()
            holders[rows] = node
            if len(rows) == 1:
                continue
            groups = _as_array(split(read_only(rows)), "The groups that split must give")
            if groups.shape != rows.shape or groups.dtype.kind not in "biu":
                raise PluginError(
                    f"split must give a boolean or an integer for each of its {len(rows)} rows, "
                    f"not {groups.dtype} of shape {groups.shape}."
                )
            parts = [rows[groups == group] for group in np.unique(groups)]
            for part in parts if len(parts) > 1 else np.array_split(rows, 2):
                pending.append((len(parents), part))
                parents.append(node)
        return cls.from_parents(space, parents, holders)

    def __len__(self) -> int:
        return len(self.after)

    def rows(self, node: int) -> Ints:
        """The rows under a node."""
        return read_only(self.order[self.start[node] : self.stop[node]])

    def children(self, node: int) -> list[int]:
        """A node's children; none for a leaf."""
        return list(children_of(self.after, node))

    @property
    def sizes(self) -> Ints:
        """How many items each node holds."""
        return self.stop - self.start

    @functools.cached_property
    def parent(self) -> Ints:
        """Each node's parent, -1 for the root."""
        from hpwcore.kernels.trees.shapes import find_parents

        return find_parents(self.after)

    @functools.cached_property
    def schedule(self) -> Schedule:
        """The nodes divided into subtrees, as tasks for threads."""
        return Schedule.of(self.after)

    def boxes(self) -> Boxes:
        """A box around each node's coordinates: its cell if the tree has cells, else the tightest.

        Each call takes a pass over all nodes.

        Raises:
            InputError: If the items have no coordinates.
            PluginError: If a cell does not hold its points.
        """
        from hpwcore.kernels.trees.bounding import tight_boxes

        if self.space.coordinates is None:
            raise InputError("These items have no coordinates, so the tree has no boxes. Use balls().")
        tight = Boxes(*tight_boxes(self.space.coordinates[self.order], self.start, self.after))
        if self.cells is None:
            return tight
        holds = ((self.cells.lower <= tight.lower) & (tight.upper <= self.cells.upper)).all(axis=1)
        if not holds.all():
            raise PluginError(f"The cell of node {np.argmin(holds)} does not hold all its points. Enlarge it.")
        return self.cells

    def balls(self, run: Run | None = None) -> Balls:
        """A ball around each node's items, with a measured radius. Computed once.

        Raises:
            PluginError: If a `radius` that the backend claims is too small.
        """
        if "_balls" not in vars(self):
            from hpwcore.kernels.trees.bounding import find_balls

            run = run or Run(inline=self.space.in_python)
            given = None if self.center is None else inverse(self.order)[self.center]
            centers, radii = find_balls(
                self.space.view(self.order, run), self.start, self.stop, given, self.schedule, run
            )
            balls = Balls(self.order[centers], radii)
            if self.radius is not None and not (holds := balls.radius <= self.radius * (1 + _SLACK)).all():
                node = int(np.argmin(holds))
                raise PluginError(
                    f"The radius of node {node} is too small: it is {self.radius[node]:g}, but an item lies "
                    f"{balls.radius[node]:g} from its centre, row {balls.center[node]}. Enlarge it or leave it out."
                )
            vars(self)["_balls"] = balls
        found: Balls = vars(self)["_balls"]
        return found

    def checked(self, run: Run | None = None) -> Self:
        """This tree with arrays that kernels can trust. Raises `PluginError` if it is malformed."""
        from hpwcore.kernels.trees.shapes import require_nested

        n = len(self.space)
        after = as_indices(self.after, "after", 1, 2 * n)
        nodes = len(after)
        arrays: dict[str, Any] = {
            "after": after,
            "order": as_indices(self.order, "order", 0, n, n),
            "start": as_indices(self.start, "start", 0, n, nodes),
            "stop": as_indices(self.stop, "stop", 1, n + 1, nodes),
        }
        require_nested(**arrays, run=run or Run())
        for name in "center", "pivot":
            if getattr(self, name) is not None:
                arrays[name] = as_indices(getattr(self, name), name, 0, n, nodes)
        for name in "radius", "level":
            if getattr(self, name) is not None:
                arrays[name] = _as_floats(getattr(self, name), name, (nodes,))
        if self.radius is not None and self.center is None:
            raise PluginError("radius needs center: give both, or neither.")
        if self.level is not None and self.tau is not None and self.pivot is None:
            raise PluginError("level and tau need pivot: a level bounds the distance from it.")
        if self.cells is not None:
            if self.space.coordinates is None or not isinstance(self.cells, tuple | list) or len(self.cells) != 2:
                raise PluginError("cells must be Boxes(lower, upper), in a space with coordinates.")
            shape = nodes, self.space.coordinates.shape[1]
            arrays["cells"] = Boxes(*(_as_floats(corner, "cells", shape) for corner in self.cells))
        tree = attrs.evolve(self, **arrays)
        # Measuring the balls and boxes raises an error if the backend's own are too small.
        if tree.radius is not None:
            tree.balls(run)
        if tree.cells is not None:
            tree.boxes()
        return tree


def children_of(after: Ints, node: int) -> Iterator[int]:
    """The children of a node of any tree in preorder."""
    child = int(node) + 1
    while child < after[node]:
        yield child
        child = int(after[child])


def _as_array(values: Any, what: str) -> Any:
    try:
        return np.asarray(values)
    except ValueError as error:
        raise PluginError(f"{what} must be an array, not lists of several lengths.") from error


def _as_floats(values: Any, what: str, shape: tuple[int, ...]) -> Floats:
    array = _as_array(values, what)
    if array.shape != shape or array.dtype.kind not in "iuf" or np.isnan(array).any():
        raise PluginError(f"{what} must be numbers of shape {shape} and no NaN, not {array.dtype} {array.shape}.")
    return np.require(array, np.float64, ["C", "A", "W"])
