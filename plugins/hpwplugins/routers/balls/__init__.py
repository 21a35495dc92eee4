"""The balls router: local routing on any connected graph, along the graph's own edges.

**The idea.** The vertices are merged into a tree of clusters, and labelled so that each cluster is an interval. The
*apex* of a vertex is the largest cluster that it represents. Each vertex *advertises* its apex to a *ball* around it,
which is all vertices within some radius; a large apex gets a large ball. A vertex sends a message toward the smallest
apex that it has heard of and that holds the destination. As the message gets closer, it hears of smaller ones.

**The invariant.** Each hop leads to a vertex that the same advertiser's search reached earlier, so a message never
circles. Each radius is so large that, for a sender outside it, the detour by way of the next larger apex fits in the
stretch. docs/guarantees.md has the proof.

**The files, in reading order.**

- `router`: the backend. `building` runs the steps below, and `steps` cuts them up for progress and Ctrl-C.
- `arcs`, `dijkstra`: the graph as kernels read it, and the search of one ball.
- `clustering`, `chains`: the tree of clusters, and its labels.
- `radii`: how far each vertex must advertise.
- `adverts`: which vertices hear of each apex, and which of their neighbours will do as the next hop.
- `intervals`, `packing`: merge what a vertex hears into few intervals, and sort those into tables.
"""
