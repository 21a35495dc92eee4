"""The public toolkit for compiled backends. Importing it imports numba; plain Python backends never need it."""

from hpwcore._util.components import require_connected
from hpwcore._util.sharing import BufferPool, EdgeCounter
from hpwcore.kernels.compiler.intrinsics import Pointer, pointer, prefetch, select
from hpwcore.kernels.compiler.jit import generic, implements, inline, kernel, outline, pack, unpack, wide
from hpwcore.kernels.compiler.lanes import COUNTED, SPARE_BYTES, count_at_most
from hpwcore.kernels.compiler.pointers import CHECKED, pointer_at
from hpwcore.kernels.compiler.views import Normed, View, dimension, distance, larger, smaller
from hpwcore.kernels.heaps.plain import Heap, pop, push
from hpwcore.kernels.heaps.search import (
    SETTLED,
    Search,
    clear,
    is_empty,
    known_reach,
    least_key,
    new_search,
    offer,
    reached,
    take,
)
from hpwcore.kernels.pairs.certificate import proven_stretch
from hpwcore.kernels.pairs.clusters import (
    CLIMB,
    DESCENT,
    Clusters,
    box_centre,
    describe_clusters,
    detour,
    diameter,
    gap,
    link,
    record,
    scaled_square_of_gap,
    settle_descent,
    within_stretch,
)
from hpwcore.kernels.pairs.decomposition import find_pairs
from hpwcore.kernels.pairs.screening import screen_stretch
from hpwcore.kernels.pairs.walk import accepts, screen, settle
from hpwcore.kernels.routing.batches import follow_many
from hpwcore.kernels.routing.following import find_crossings, follow, follow_to_each, next_hop
from hpwcore.kernels.routing.lengths import EdgeLengths, Ruler, edge_length, edge_slot
from hpwcore.kernels.trees.splitting import grow_tree, sampled_median, split
from hpwcore.model.measuring import can_measure_all

__all__ = [
    "CHECKED",
    "CLIMB",
    "COUNTED",
    "DESCENT",
    "SETTLED",
    "SPARE_BYTES",
    "BufferPool",
    "Clusters",
    "EdgeCounter",
    "EdgeLengths",
    "Heap",
    "Normed",
    "Pointer",
    "Ruler",
    "Search",
    "View",
    "accepts",
    "box_centre",
    "can_measure_all",
    "clear",
    "count_at_most",
    "describe_clusters",
    "detour",
    "diameter",
    "dimension",
    "distance",
    "edge_length",
    "edge_slot",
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
    "is_empty",
    "kernel",
    "known_reach",
    "larger",
    "least_key",
    "link",
    "new_search",
    "next_hop",
    "offer",
    "outline",
    "pack",
    "pointer",
    "pointer_at",
    "pop",
    "prefetch",
    "proven_stretch",
    "push",
    "reached",
    "record",
    "require_connected",
    "sampled_median",
    "scaled_square_of_gap",
    "screen",
    "screen_stretch",
    "select",
    "settle",
    "settle_descent",
    "smaller",
    "split",
    "take",
    "unpack",
    "wide",
    "within_stretch",
]
