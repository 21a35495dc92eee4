"""A digest of each built-in backend's network, which shows when a refactoring changes one.

After a change that is meant to alter networks, record them anew: `python -m tests.compatibility.digests [WORD...]`.
With words, only the networks whose names hold one of them are built.
"""

import functools
import hashlib
import json
import sys
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

import hpwcore as hpw
from tests.support.samples.saved import taxicab

RECORDED = Path(__file__).parents[1] / "fixtures" / "digests.json"


def _inputs():
    random = np.random.default_rng(0)
    plane = random.random((200, 2))
    direct = squareform(pdist(plane[:80]))
    delays = direct * squareform(1 + random.random(80 * 79 // 2))
    return {
        "plane": plane,
        "few": plane[:30],
        "space": random.normal(size=(120, 3)),
        "grid": np.indices((9, 9)).reshape(2, -1).T.repeat([1, 1, 2] * 27, axis=0).astype(float),
        "places": hpw.Dataset((plane[:120] - 0.5) * (180, 360), metric="haversine"),
        "delays": hpw.Dataset(delays, metric="precomputed"),
        "roads": sparse.csr_array(np.where(direct < 0.25, delays, 0)),
        "words": ["".join(letters) for letters in random.choice(list("abcd"), (60, 6))],
    }


INPUTS = _inputs()
# Each recipe is an input and the options of `build` or, with a baseline, of `build_baseline`.
_RECIPES = [
    *(("plane", {"metric": name}) for name in ["euclidean", "manhattan", "chebyshev", "minkowski:p=3"]),
    *(("space", {"metric": name}) for name in ["euclidean", "angular"]),
    *(("few", {"metric": name, "wspd": "exact"}) for name in ["sqeuclidean", "cosine"]),
    *(("few", {"metric": name}) for name in ["sklearn:name=canberra", taxicab]),
    *(("words", {"metric": name}) for name in ["levenshtein", "hamming"]),
    *((data, {}) for data in ["grid", "places", "delays", "roads"]),
    *(("plane", {"tree": name}) for name in ["quadtree", "bisector", "net-tree", "sklearn-kd", "sklearn-ball"]),
    *(("plane", {"representatives": name}) for name in ["first", "random", "central"]),
    ("plane", {"tree": "net-tree", "representatives": "native"}),
    *((data, {"separation": 4}) for data in ["plane", "roads"]),
    *((data, {"wspd": name}) for name in ["relay", "hubs"] for data in ["plane", "grid", "space", "delays"]),
    ("plane", {"wspd": "exact"}),
    *(("plane", {"max_hops": hops}) for hops in [2, 6]),
    *(("plane", {"router": name}) for name in ["balls", "build-path", "shortest-path", "greedy", "compass"]),
    *(("plane", {"router": name}) for name in ["boxes", "stack"]),
    *(("roads", {"links": links}) for links in ["given", "greedy"]),
    ("delays", {"links": "greedy"}),
    *(("few", {"survive": 1, "links": links}) for links in ["any", "greedy"]),
    *(("plane", {"baseline": name}) for name in ["path-greedy", "theta", "yao", "delaunay"]),
    *(("plane", {"baseline": name}) for name in ["gabriel", "relative-neighbourhood"]),
    ("plane", {"baseline": "delaunay", "router": "chew"}),
    ("few", {"planner": "local-search:effort=0.03", "max_hops": 4, "no_transit": [0]}),
]


def _title(data, options):
    return " ".join([data, *(f"{key}={getattr(value, '__name__', value)}" for key, value in options.items())])


RECIPES = {_title(*recipe): recipe for recipe in _RECIPES}


@functools.cache
def network(name):
    data, options = RECIPES[name]
    return (hpw.build_baseline if "baseline" in options else hpw.build)(INPUTS[data], **options)


def digest(net):
    """The number of edges, and a hash of each part of the network, so that a failure says which part changed."""
    tables = [net.table(row) for row in range(net.n_points)]
    ends = np.random.default_rng(0).integers(net.n_points, size=(20, 2)).tolist()
    parts = {
        "edges": sorted(map(sorted, net.edges.tolist())),
        "tables": [(t.label, t.up, t.entries.tolist(), t.via is None or t.via.tolist()) for t in tables],
        "paths": [net.route(*pair).path for pair in ends],
        "bounds": [f"{bound or 0:.9g}" for bound in (net.guarantee.stretch, net.guarantee.hops)],
    }
    hashes = {
        key: hashlib.sha256(json.dumps(part, default=int).encode()).hexdigest()[:8] for key, part in parts.items()
    }
    return {"n_edges": net.n_edges, **hashes}


def record(words):
    """Record the networks whose names hold one of the words, or all of them, and print those that changed."""
    found = json.loads(RECORDED.read_text()) if RECORDED.exists() else {}
    for name in RECIPES:
        if not words or any(word in name for word in words):
            before, found[name] = found.get(name), digest(network(name))
            if before != found[name]:
                print(f"{name}: {before['n_edges'] if before else 'no'} edges before, {found[name]['n_edges']} now")
    lines = (f"{json.dumps(name)}: {json.dumps(found[name])}" for name in RECIPES if name in found)
    RECORDED.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    record(sys.argv[1:])
