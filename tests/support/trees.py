"""A tree by itself, for tests that look inside it."""

import hpwcore as hpw


def grow(given, tree):
    """The checked tree over a `Case`."""
    stages = hpw.Pipeline(tree=tree).stages(given.metric)
    space = stages.metric.bind(given.data)
    run = hpw.Run(inline=space.in_python)
    return stages.tree.build(space, run).checked(run)
