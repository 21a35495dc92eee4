"""The public toolkit for compiled backends. Importing it imports numba; plain Python backends never need it."""

from hpwcore.kernels.certificate import proven_stretch
from hpwcore.kernels.clusters import (
    CLIMB,
    DESCENT,
    Clusters,
    describe_clusters,
    detour,
    diameter,
    gap,
    link,
    record,
    settle_descent,
    within_stretch,
)
from hpwcore.kernels.decomposition import find_pairs
from hpwcore.kernels.flights import follow_many
from hpwcore.kernels.intrinsics import Pointer, pointer, select
from hpwcore.kernels.jit import generic, implements, inline, kernel, outline
from hpwcore.kernels.lengths import Ruler, edge_length
from hpwcore.kernels.routing import find_crossings, follow, follow_to_each
from hpwcore.kernels.screening import screen_stretch
from hpwcore.kernels.splitting import grow_tree, sampled_median, split
from hpwcore.kernels.views import Normed, View, dimension, distance, larger, smaller
from hpwcore.kernels.walk import accepts, screen, settle

__all__ = [
    "CLIMB",
    "DESCENT",
    "Clusters",
    "Normed",
    "Pointer",
    "Ruler",
    "View",
    "accepts",
    "describe_clusters",
    "detour",
    "diameter",
    "dimension",
    "distance",
    "edge_length",
    "find_crossings",
    "find_pairs",
    "follow",
    "follow_many",
    "follow_to_each",
    "gap",
    "generic",
    "grow_tree",
    "implements",
    "inline",
    "kernel",
    "larger",
    "link",
    "outline",
    "pointer",
    "proven_stretch",
    "record",
    "sampled_median",
    "screen",
    "screen_stretch",
    "select",
    "settle",
    "settle_descent",
    "smaller",
    "split",
    "within_stretch",
]
