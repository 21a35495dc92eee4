"""The built-in baselines: well-known geometric graphs to compare the library's own networks with."""

from collections.abc import Iterator

from hpwcore import Backend, hookimpl


@hookimpl
def hpw_baselines() -> Iterator[Backend]:
    yield Backend("path-greedy", f"{__name__}.path_greedy:PathGreedy", "The greedy spanner: very sparse; any metric")
    yield Backend("theta", f"{__name__}.cone_graphs:Theta", "In each cone, the first point along its bisector")
    yield Backend("yao", f"{__name__}.cone_graphs:Yao", "In each cone, the nearest point")
    yield Backend("delaunay", f"{__name__}.delaunay:Delaunay", "The Delaunay triangulation")
    yield Backend("gabriel", f"{__name__}.proximity:Gabriel", "Edges whose diametral disc is empty; no stretch")
    yield Backend(
        "relative-neighbourhood", f"{__name__}.proximity:RelativeNeighbourhood", "Edges whose lune is empty; no stretch"
    )
