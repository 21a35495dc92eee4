"""What a measure is, and what it is given."""

import abc
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from hpwcore._util.execution import Run

if TYPE_CHECKING:
    from hpwcore.network import Network


class Measure(abc.ABC):
    """Computes figures of a built network. They become columns of `Network.measure` and of a study's results.

    Attributes:
        columns: The name of each figure, and its title in tables and on plots.
    """

    columns: ClassVar[Mapping[str, Any]] = {}

    @abc.abstractmethod
    def measure(self, net: "Network", run: Run) -> Mapping[str, Any]:
        """A number for each of `columns`, or None where the figure does not apply to this network."""
