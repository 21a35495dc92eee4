"""The built-in routers, which decide how a message finds its way through a finished network."""

from collections.abc import Iterator

from hpwcore import Backend, hookimpl


@hookimpl
def hpw_routers() -> Iterator[Backend]:
    yield Backend("heavy-path", f"{__name__}.heavy_path:HeavyPath", "The paper's local, memoryless routing")
    yield Backend("balls", f"{__name__}.balls.router:BallRouter", "Local and memoryless, on any connected graph")
    yield Backend("build-path", f"{__name__}.build_path:BuildPath", "The paper's BuildPath; not local")
    yield Backend("shortest-path", f"{__name__}.shortest_path:ShortestPath", "A* or Dijkstra; not local")
    yield Backend("greedy", f"{__name__}.greedy:Greedy", "To the neighbour nearest the target; may fail")
    yield Backend("compass", f"{__name__}.compass:Compass", "To the neighbour nearest in direction; may fail")
    yield Backend("theta", f"{__name__}.theta:Theta", "Theta routing in the plane; proven on its Theta graph")
    yield Backend("boxes", f"{__name__}.boxes.router:BoxRouter", "By coordinates and bounding boxes (reach=1 or 2)")
    yield Backend("stack", f"{__name__}.stack:Stack", "BuildPath made local, by a stack in the header")
    yield Backend("chew", f"{__name__}.chew.router:Chew", "Local routing on a Delaunay triangulation, within 5.90")
