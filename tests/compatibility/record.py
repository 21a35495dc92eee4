"""Records what a release saves and offers: `python -m tests.compatibility.record FOLDER`, in its checkout."""

import importlib
import inspect
import json
import sys
from pathlib import Path

import attrs
import numpy as np

import hpwcore as hpw
from tests.support.samples import saved

PLUGIN = Path(__file__).with_name("released_plugin.py")
MODULES = ["", ".baselines", ".bounds", ".kernels", ".pictures", ".registry", ".sklearn", ".study", ".testing"]


def networks():
    points, plugged = saved.POINTS, {"registry": hpw.Registry([PLUGIN])}
    yield from ((kind.replace(" ", "-"), saved.network(kind)) for kind in saved.KINDS)
    yield "classic", hpw.build(points, separation=4)
    yield "shortest-path", hpw.build(points, router="shortest-path")
    yield "greedy", hpw.build(points, router="greedy")
    yield "theta", hpw.build_baseline(points, "theta")
    yield "plugin", hpw.build(points, metric="blocks", tree="poles", wspd="apart", router="scan", **plugged)
    yield "plugin-baseline", hpw.build_baseline(points, "star", **plugged)


def contents(net):
    """All that a user can read from a network, as JSON."""
    ends = np.random.default_rng(0).integers(net.n_points, size=(12, 2)).tolist()
    found = {
        "guarantee": attrs.asdict(net.guarantee),
        "backends": {kind: str(record) for kind, record in net.backends.items()},
        "names": net.names and list(net.names),
        "edges": net.edges.tolist(),
        "weights": [f"{weight:.9g}" for weight in net.weights],
        "pairs": [(a.tolist(), b.tolist()) for a, b in net.pairs],
        "tables": [(table.label, table.up, table.entries.tolist()) for table in map(net.table, range(net.n_points))],
        "paths": [net.route(source, target).path for source, target in ends],
    }
    return json.loads(json.dumps(found))


def offered():
    """Every public name, with its parameters if it can be called."""
    names = {}
    for module in (importlib.import_module(f"hpwcore{suffix}") for suffix in [*MODULES, ".study.generators"]):
        own = [name for name, value in vars(module).items() if getattr(value, "__module__", "") == module.__name__]
        for name in getattr(module, "__all__", own):
            value = getattr(module, name)
            ours = inspect.isclass(value) and value.__module__.startswith("hpwcore")
            members = {f"{name}.{key}": getattr(value, key) for key in vars(value)} if ours else {}
            for key, member in {name: value, **members}.items():
                if not key.startswith("_") and "._" not in key:
                    names[f"{module.__name__}:{key}"] = parameters(member)
    return names


def parameters(value):
    """Names in order: `*name` is keyword-only, and `name=` has a default."""
    try:
        found = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return None
    named = (each for each in found if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD))
    return [
        "*" * (each.kind == each.KEYWORD_ONLY) + each.name + "=" * (each.default is not each.empty) for each in named
    ]


def _write(path, found):
    lines = (f"{json.dumps(key)}:{json.dumps(value, separators=(',', ':'))}" for key, value in found.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    folder, expected = Path(sys.argv[1]), {}
    for name, net in networks():
        net.save(folder / f"{name}.hpw")
        expected[name] = contents(net)
    _write(folder / "contents.json", expected)
    _write(folder / "names.json", offered())
