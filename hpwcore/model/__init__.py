"""The objects that the stages of a build hand to each other. Unlike plain `records`, they call compiled code.

In the order of a build: a metric returns a `Space` (`spaces`), a tree backend a `Tree` (`tree`), and the chooser's
choices turn that into a `Hierarchy` (`hierarchy`). A builder returns `Pairs` (`pairs`), from which the core makes an
`Overlay` (`overlay`): the edges and the forwarding tables. A router then prepares a `Scheme` (`scheme`) for it.

A vertex has two numbers. Its *row* is its place in the caller's data. Its *label* is its place among the tree's leaves,
so that every cluster is an interval of labels. A space and a tree go by rows; an overlay and a scheme by labels.
"""
