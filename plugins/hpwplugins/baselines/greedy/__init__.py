"""The path-greedy spanner, which has very few edges, without the cubic time of its definition.

**The idea.** The definition takes all pairs of items by distance, and joins a pair by an edge if the shortest path so
far is longer than the stretch allows. Sorting all pairs and searching for each is too slow, so four methods skip the
pairs that are sure to need no edge. Which one is quickest depends on the input, and `path_greedy` chooses.

**The invariant.** When a pair has its turn, every shorter pair already has a path within the stretch. Edges are only
added, so paths only get shorter, and a pair that was once found to be served never needs another look. Every method
therefore gives exactly the edges of the definition.

**The files, in reading order.**

- `edges`: lists of edges, sorted and measured.
- `growth`: the spanner as it grows, searches in it, and what is done for a pair whose path is too long. All four
  methods share it.
- `matrix`: for a few items, whose shortest paths are all kept in a matrix.
- `links`: for a graph, where only its links are pairs.
- `all_pairs`: for many items under any distance, in linear memory.
- `points`: for coordinates in low dimension. It rules out far points in bulk, with the test in `bridges` and the
  tree in `ball_tree`.
"""
