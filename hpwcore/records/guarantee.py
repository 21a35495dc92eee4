"""What is asked of a network, and what is proven of it."""

import attrs

from hpwcore.records.rules import Rules

TOLERANCE = 1e-9
"""Guarantees hold to this relative error."""
LINKS = "any", "given", "greedy", "planned"
"""The values of `Goal.links`."""
SURVIVAL = "After the loss of any one vertex, the others keep this on the remaining links."
"""What the basis of a guarantee says of a network that was built with `survive=1`."""


@attrs.frozen
class Guarantee:
    """Bounds that hold for every pair of vertices; None where nothing is proven.

    Attributes:
        stretch: No route is longer than this times the direct distance.
        spanning: Nor is any shortest path longer than this times the direct distance.
        hops: No route has more hops. With heavy-path representatives it is at most `2 lg n + 1`.
        basis: Why the bounds hold, and what they assume.
        separation: The s for which all pairs are well separated, if the builder promises one.
    """

    stretch: float | None = None
    spanning: float | None = None
    hops: int | None = None
    basis: str = "Nothing is proven."
    separation: float | None = None

    def noting(self, remark: str) -> "Guarantee":
        """The same bounds, with a sentence added to their basis."""
        return attrs.evolve(self, basis=f"{self.basis} {remark}".strip())


@attrs.frozen
class Goal:
    """What is asked of a network. It has a `stretch` or a `separation`, never both.

    Attributes:
        stretch: The most that a route may exceed the direct distance, as a factor.
        separation: The paper's s: the two clusters of each pair lie at least s times their larger diameter apart.
        build_path: Whether the stretch is to hold for the routes of the paper's BuildPath, which is not local, in
            place of the routes that follow the tables.
        max_hops: The most hops that a route may take; None for the builder's own bound.
        links: Which items may be linked: `"any"` two, the `"given"` links, a `"greedy"` few of them, or those that
            are `"planned"` under the `rules`.
        survive: How many vertices may be lost, 0 or 1, with the guarantee kept on the remaining links.
        rules: What planned links must obey besides.
    """

    stretch: float | None = None
    separation: float | None = None
    build_path: bool = False
    max_hops: int | None = None
    links: str = "any"
    survive: int = 0
    rules: Rules = attrs.field(factory=Rules, kw_only=True)
