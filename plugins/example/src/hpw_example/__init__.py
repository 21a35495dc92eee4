"""An example plugin for hpwcore. Factories are named as text, so their modules load only when they are used."""

from collections.abc import Iterator

from hpwcore import Backend, hookimpl

HPW_API_VERSION = 1


@hookimpl
def hpw_metrics() -> Iterator[Backend]:
    yield Backend("torus", "hpw_example.torus:Torus", "Euclidean distance in a periodic box (period=1)")


@hookimpl
def hpw_trees() -> Iterator[Backend]:
    yield Backend("vantage", "hpw_example.vantage:Vantage", "Near and far items, seen from an outlying one; any metric")


@hookimpl
def hpw_routers() -> Iterator[Backend]:
    yield Backend("thorup-zwick", "hpw_example.thorup_zwick:ThorupZwick", "Stretch 3 by landmarks (seed=0)")


@hookimpl
def hpw_generators() -> Iterator[Backend]:
    yield Backend("halton", "hpw_example.halton:halton", "Evenly spread points in the unit cube (dimensions=2)")


@hookimpl
def hpw_measures() -> Iterator[Backend]:
    yield Backend("triangles", "hpw_example.triangles:Triangles", "The triangles, and the share of edges in one")
