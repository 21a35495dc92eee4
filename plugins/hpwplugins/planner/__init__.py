"""The built-in planner: a local search for few links under a stretch, a limit on hops and the owner's rules.

The search keeps a set of links and, for each destination, a tree of next hops in which every route meets the goal.

1. It starts from the path-greedy spanner, which meets the stretch but not the limit on hops.
2. It mends: it samples pairs that have no route, and adds the link that serves most of them, until none is left.
3. It prunes each link that all destinations can do without.
4. It lowers the largest degree a step at a time until the caps are met, and then looks for fewer links. Both are
   done by moves, which take out a few links, mend and prune nearby, and are undone if the result costs more.
5. It gives each destination its tree of shortest paths where that meets the limit on hops. If the caller named no
   limit, a few links are added first so that this holds everywhere.

A move is cheap because only the vertices whose routes took a removed link seek new ones. Between moves every tree is
valid, so the search can stop at any time. It stops after a counted amount of work, never by the clock.

In reading order: `backend`, `planning` and `search` (the steps above), `limits` (what the allowed links can meet),
`state`, `paths` and `trees` (routes to one destination), `greedy` and `sweeps` (passes over all pairs), `ledger`,
`shortcuts`, `mending` and `moves` (the search's kernel), and `symmetry`.
"""

from collections.abc import Iterator

from hpwcore import Backend, hookimpl


@hookimpl
def hpw_planners() -> Iterator[Backend]:
    yield Backend("local-search", f"{__name__}.backend:LocalSearch", "Few links under rules, for up to 3,000 vertices")
