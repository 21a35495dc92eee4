"""Representative choosers."""

from collections.abc import Iterator

from hpwcore import Backend, hookimpl


@hookimpl
def hpw_choosers() -> Iterator[Backend]:
    yield Backend("heavy-path", f"{__name__}.ranked:HeavyPath", "The largest child: at most 2 lg n + 1 hops")
    yield Backend("first", f"{__name__}.ranked:First", "The first child")
    yield Backend("random", f"{__name__}.ranked:Random", "Any child (seed=0)")
    yield Backend("native", f"{__name__}.ranked:Native", "The net tree's own centres")
    yield Backend("central", f"{__name__}.central:Central", "The representative nearest the node's centre")
