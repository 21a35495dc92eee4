"""Why a message takes each hop of its route."""

import itertools
from collections.abc import Sequence

import attrs

from hpwcore.model.overlay import Overlay
from hpwcore.model.scheme import Scheme


@attrs.frozen
class Step:
    """One hop of a route, from the row `vertex` to the row `next`.

    Attributes:
        entry: The interval `(first, last)` of labels in the vertex's table that holds the target's label. None if the
            message goes up because none does, and under a router that does not follow the tables.
        why: The reason, as a sentence.
        length: The length of the edge.
    """

    vertex: int
    next: int
    entry: tuple[int, int] | None
    why: str
    length: float


def explain(overlay: Overlay, scheme: Scheme, names: Sequence[str] | None, path: list[int], target: int) -> list[Step]:
    """The steps of a path of rows toward the row `target`."""

    def title(row: int) -> str:
        return (names is not None and names[row]) or f"row {row}"

    label, steps = overlay.labels.item(target), []
    for vertex, hop in itertools.pairwise(path):
        if scheme.known_paths == "tables":
            entry = _entry_for(overlay, vertex, label)
            why = _table_reason(entry, label, title(hop), hop == target, has_via=overlay.has_via)
        else:
            entry, why = None, _OTHER_REASONS[scheme.known_paths].format(hop=title(hop), router=scheme)
        steps.append(Step(vertex, hop, entry, why, overlay.length(overlay.labels[[vertex, hop]])))
    return steps


_OTHER_REASONS = {
    "shortest-path": "A search of the whole network found that a shortest path goes on to {hop}.",
    "build-path": "BuildPath joins each end to its side of the pair that covers both, and that path goes on to {hop}.",
    None: "The router {router} chose {hop} by a rule of its own.",
}


def _entry_for(overlay: Overlay, row: int, label: int) -> tuple[int, int] | None:
    entries = overlay.tables.row(overlay.labels.item(row))
    slot = entries[:, 1].searchsorted(label)
    is_held = slot < len(entries) and entries[slot, 0] <= label
    return (entries.item(slot, 0), entries.item(slot, 1)) if is_held else None


def _table_reason(entry: tuple[int, int] | None, label: int, hop: str, arrives: bool, *, has_via: bool) -> str:
    if entry is None:
        role = "the default next hop" if has_via else "which represents a larger cluster"
        return f"No entry holds the label {label}, so the message goes up to {hop}, {role}."
    found, size = f"The label {label} lies in the entry [{entry[0]}, {entry[1]}]", entry[1] - entry[0] + 1
    if has_via:
        return f"{found}, whose next hop is {hop}."
    if arrives and size == 1:
        return f"{found}, which is {hop} alone."
    return f"{found}, a cluster of {size:,} whose representative is {hop}."
