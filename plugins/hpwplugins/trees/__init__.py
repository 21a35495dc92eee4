"""Hierarchical trees."""

from collections.abc import Iterator

from hpwcore import Backend, hookimpl


@hookimpl
def hpw_trees() -> Iterator[Backend]:
    yield Backend("kd-ball", f"{__name__}.kd_ball:KdBall", "Midpoint split of the widest side")
    yield Backend("quadtree", f"{__name__}.quadtree:Quadtree", "The paper's compressed quadtree, any dimension")
    yield Backend("bisector", f"{__name__}.bisector:Bisector", "Two far items split a cluster; any metric")
    yield Backend("net-tree", f"{__name__}.net_tree:NetTree", "Har-Peled and Mendel's net tree (tau=11)")
    yield Backend("sklearn-kd", f"{__name__}.scikit:ScikitKd", "scikit-learn's KDTree")
    yield Backend("sklearn-ball", f"{__name__}.scikit:ScikitBall", "scikit-learn's BallTree")
