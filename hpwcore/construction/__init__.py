"""Builds a network: from the caller's options to a plan, and from the plan and the data to a network's parts.

In reading order:

- `goals` checks the caller's options, and `defaults` names the built-in backends that run if the caller names none.
- `backends` makes a backend from a spec or an object, and `declarations` reads what it needs and provides.
- `plan` makes the plan, whose classes are in `stages`. `fit` refuses backends that cannot work together, and
  `promises` those that cannot serve the goal.
- `driver` runs a plan. It asks a source for the edges: `sources` says what one is, `tree_source` runs the paper's
  stages, `graph_sources` takes a baseline's graph or the input's own, and `planned_source` runs a planner.
- `parts` holds the result.

The other modules check what comes from the data or from a backend, before a kernel or a proof relies on it.
"""
