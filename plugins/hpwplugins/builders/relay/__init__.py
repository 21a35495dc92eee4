"""The relay builder, which needs few edges because a table entry may name any neighbour.

**The idea.** In the paper's construction, every pair of clusters (a, b) costs an edge between their representatives
r(a) and r(b). Here a pair is just a table entry at r(a): "send the labels of b to this neighbour". If a neighbour
that r(a) already has can relay those messages within the stretch, the entry costs no edge. Otherwise the pair gets a
new link, or is split. The nodes of the tree are handled children first, and each node's pairs nearest first, so that
a far pair can rely on the entries of nearer ones.

**The invariant.** An accepted entry keeps a length and a number of hops. Every message that it sends arrives within
both, using only `up` links and entries that were accepted before it. So no route circles, and a later entry cannot
spoil an earlier proof. Only `trial` and `deadlines` uphold this. The other files decide what is tried, and so the
number of edges.

**The files, in reading order.**

- `builder`: the backend, and the steps of a build.
- `problem`, `gaps`: the nodes as kernels see them, and lower bounds on the distance between two of them.
- `store`: the growing lists of entries and links.
- `trial`, `deadlines`: the proof that a first hop takes all of a pair's messages home in time.
- `choice`, `policy`, `tuning`: which hops and pairs are tried, and the numbers behind those rules of thumb.
- `rounds`, `queues`: the loop over one node's pairs, and the order in which they wait.
- `tasks`, `workers`: how that loop is spread over threads.
- `merging`: from accepted entries to finished tables.
- `forecast`: estimates from samples, for progress and to refuse a hopeless build early.
"""
