"""The next network from an earlier one: `update`, `without`, spare links and `diff`.

An update runs a network's own plan again on today's items, and keeps as many of its links as it can.
In reading order:

- `updating` has `update` and `without`, and `sources` picks what finds their edges.
- `later` and `rereading` read today's data as the first were read, and match their rows with the old ones.
- `backend_rows` lets backends with data for each item follow those rows.
- `unchanged` returns the old network if the items are the same.
- `revision` runs a builder on the old tree, which `editing` has edited, and decides when to start afresh.
- `survival` finds spare links by working out every loss, on the items from `remaining`. `losses` verifies them.
- `change` compares two networks, and `rerouting` their next hops.
"""
