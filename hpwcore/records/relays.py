"""Records for a builder that makes its own tables, in which each entry names its next hop, or `via`."""

from typing import NamedTuple

import attrs

from hpwcore._util.arrays import Ints
from hpwcore.records.graph import Graph
from hpwcore.records.guarantee import Guarantee
from hpwcore.records.tables import ViaTables


@attrs.frozen(eq=False)
class Relays:
    """Finished tables, by the hierarchy's labels. The network's edges are every `via` and every `up`.

    Attributes:
        guarantee: The builder's own proof, hops included. It is taken on trust, and `verify` tests it.
    """

    tables: ViaTables
    guarantee: Guarantee = attrs.Factory(Guarantee)


class Spares(NamedTuple):
    """The spare links of a network that survives a loss.

    The build worked out the loss of each vertex in turn, offering the builder all links found so far. These arrays say
    which links were on offer each time, so that `Network.without` gets exactly the same tables again.

    Attributes:
        links: (k, 2) labels: the links that the tables do not use, in the order in which they were found. A link
            that an update took over and no loss needed stays in the list, but is not an edge.
        counts: For each label, how many of those links were on offer when its loss was worked out.
    """

    links: Ints
    counts: Ints


class Precedent(NamedTuple):
    """The network that an update starts from.

    Attributes:
        links: The earlier edges whose two ends both remain, by the new labels.
        tables: The old tables, by the old labels.
        old_label: For each new label, the old one; -1 for a newcomer.
        new_label: For each old label, the new one; -1 for an item that has left.
    """

    links: Graph
    tables: ViaTables
    old_label: Ints
    new_label: Ints
