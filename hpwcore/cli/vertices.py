"""From what a user types to a row number, and back."""

from collections.abc import Sequence
from typing import Protocol

from hpwcore.cli.output import note
from hpwcore.records.names import VertexFinder


class Named(Protocol):
    """A `Network`, or a file opened with `open_network`."""

    @property
    def n_points(self) -> int: ...

    @property
    def names(self) -> Sequence[str] | None: ...


def find_vertex(network: Named, text: str) -> int:
    """The row that `text` stands for: a name as in the file, else `row:17` or plain `17`, counted from 0."""
    finder = VertexFinder(network.n_points, network.names, getattr(network, "rows_named", None))
    row = finder.row(text, digits=True)
    if network.names is not None and text.isdigit() and network.names[row] != text:
        note(f"No vertex is named {text!r}, so it stands for row {row}, named {network.names[row]!r}.")
    return row


def vertex_title(network: Named, row: int) -> str:
    """A vertex's name, or its row number if it has none."""
    return (network.names is not None and network.names[row]) or str(row)
