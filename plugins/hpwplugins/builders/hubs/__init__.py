"""The hubs builder, whose routes take at most one, two or three hops.

**The idea.** Every node of the tree has a *hub*, one of its items, and a node's hub is also that of one of its
children. Two nodes that lie far enough apart send each other's messages *through* one hub, of either node or of a
node above them: two hops. With three hops allowed they may also go *across*, from one node's own hub to the other's.
A pair that neither way serves within the stretch is split. Pairs prefer high hubs, and so share their links.

**The invariant.** The choice for a pair depends on its two nodes alone, and a hub sends straight to every item that
uses it. So all vertices on a route agree on it, though each has only its own table, and no route is longer than the
one that was tested. docs/guarantees.md has the proof.

**The files, in reading order.**

- `builder`: the backend, which tries three hops and two, and keeps the network with fewer edges.
- `ranking`: gives each node its hub, and ranks the hubs.
- `routes`: tests all routes between two nodes by way of given hubs.
- `choice`: picks the hub for a pair of nodes, or has the pair split.
- `walk`: hands those choices down the tree to every vertex.
- `workers`, `buffers`, `limits`: spread the walk over threads, within the budgets of edges, memory and time.
- `tables`: turns the walk's rows into finished tables.
"""
