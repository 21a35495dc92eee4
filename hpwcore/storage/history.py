"""Writes and reads what a network remembers for its updates. A file need have none of it."""

from typing import Any

import attrs
import numpy as np

from hpwcore._util.arrays import Ints
from hpwcore.construction.parts import Parts
from hpwcore.records.history import BuiltTree, Drift, History, Reading
from hpwcore.storage.container import Arrays, Container
from hpwcore.storage.fields import Fields, require


def pack_history(network: Parts) -> tuple[dict[str, Any], Arrays]:
    """The metadata and the arrays. The tree is stored here only if the network's own `nodes` do not hold it."""
    history, arrays = network.history, {}
    if network.nodes is None and history.tree is not None:
        arrays = {"tree_order": history.tree.order, "tree_nodes": np.array(history.tree.nodes, np.int32)}
    reading, drift = history.reading and attrs.asdict(history.reading), history.drift and history.drift._asdict()
    return {"reading": reading, "drift": drift}, arrays


def read_history(container: Container, order: Ints) -> History:
    """The history of a file's network, whose labels have the rows `order`."""
    metadata, n, nodes = container.metadata, len(order), read_nodes(container, "nodes", len(order))
    if "tree_nodes" in container:
        container.expect("tree_order", "<i4", n)
        container.expect("tree_nodes", "<i4", 2, None)
        order, nodes = container.array("tree_order"), read_nodes(container, "tree_nodes", n)
        require(np.array_equal(np.sort(order), np.arange(n)), "tree_order does not list every row once")
    return History(
        _reading(metadata.fields("reading")) if metadata.has("reading") else None,
        nodes and BuiltTree(order, nodes),
        Drift(*map(metadata.fields("drift").count, Drift._fields)) if metadata.has("drift") else None,
    )


def read_nodes(container: Container, name: str, n: int) -> tuple[Ints, Ints] | None:
    """The first and the last leaf of each node of a tree, if the file has this array."""
    if name not in container:
        return None
    first, last = container.array(name)
    rooted = len(first) > 0 and first[0] == 0 and last[0] == n - 1
    in_preorder = rooted and (first[:-1] <= first[1:]).all()
    require(in_preorder and ((first <= last) & (last < n)).all(), "the tree's nodes are out of order or out of range")
    return first, last


def _reading(fields: Fields) -> Reading:
    found: dict[str, Any] = {"largest_part": fields.members.get("largest_part") is True}
    for key in filter(fields.has, ["format", "name_column", "symmetrize", "metric", "suggested"]):
        found[key] = fields.text(key)
    for key in filter(fields.has, ["columns", "used"]):
        texts = fields.members[key]
        require(isinstance(texts, list) and all(isinstance(text, str) for text in texts), f"{key} is no list of texts")
        found[key] = tuple(texts)
    return Reading(**found)
