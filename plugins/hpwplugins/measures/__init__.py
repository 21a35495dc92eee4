"""The built-in measures, which `Network.measure` and every study run. docs/measures.md defines their figures."""

from collections.abc import Iterator

from hpwcore import Backend, hookimpl


@hookimpl
def hpw_measures() -> Iterator[Backend]:
    yield Backend("size", f"{__name__}.size:Size", "Edges, degrees, tables and the guarantee")
    yield Backend("weight", f"{__name__}.weight:Weight", "Total length, and lightness against the MST")
    yield Backend("routes", f"{__name__}.routes:RouteQuality", "Stretch, hops and delivery of the router's messages")
    yield Backend("spanning", f"{__name__}.spanning:Spanning", "The graph's exact stretch factor and hop diameter")
    yield Backend("load", f"{__name__}.load:Load", "The share of messages on each vertex and edge")
