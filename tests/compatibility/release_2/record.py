"""Records what release d568acc saves and offers: `python -m tests.compatibility.release_2.record FOLDER`.

Run it with that release's `hpwcore` and `hpwplugins` first on the path.
"""

import shutil
import sys
from pathlib import Path

import attrs
import numpy as np
import typer
from scipy.spatial.distance import pdist, squareform

import hpwcore as hpw
from hpwcore.cli.app import app
from hpwcore.study import run_study
from tests.compatibility import record
from tests.support import cli
from tests.support.samples import saved

PLUGIN = Path(__file__).with_name("plugin.py")
POINTS = saved.POINTS[:16]
NAMED = hpw.Dataset(POINTS, [f"host{row}" for row in range(len(POINTS))])
STUDY = {"datasets": [{"generator": "uniform", "n": 20}], "backends": [{"wspd": "relay"}, {"links": "greedy"}]}
HOSTS = "name,address\n" + "".join(f"host{row},10.77.0.{row + 1}\n" for row in range(3))
_COMMANDS = [
    "inspect points.csv",
    "build points.csv -o net.hpw --survive 1",
    "update net.hpw points.csv -o new.hpw",
    "diff net.hpw new.hpw",
    "info net.hpw",
    "route net.hpw 0 5",
    "verify net.hpw",
]


def networks():
    plugged = {"registry": hpw.Registry([PLUGIN])}
    distances = squareform(pdist(POINTS))
    gaps = hpw.Dataset(np.where(distances < 0.7, distances, np.nan), metric="precomputed")
    disk = hpw.unit_disk(hpw.Dataset(POINTS * 10, NAMED.names, "haversine"), radius=800)
    yield "plane", hpw.build(NAMED)
    yield "relay", hpw.build(NAMED, wspd="relay")
    yield "relay-words", hpw.build(saved.WORDS, wspd="relay")
    yield "hubs", hpw.build(distances, max_hops=2)
    yield from ((router, hpw.build(POINTS, router=router)) for router in ["balls", "boxes", "stack", "thorup-zwick"])
    yield "given", hpw.build(saved.roads(), links="given")
    yield "greedy", hpw.build(POINTS, links="greedy")
    yield "gaps", hpw.build(gaps, links="greedy", router="shortest-path")
    yield "unit-disk", hpw.build(disk, links="greedy")
    yield "survive", hpw.build(NAMED, survive=1)
    yield "survive-greedy", hpw.build(gaps, links="greedy", survive=1)
    yield "survive-given", hpw.build(saved.roads(), links="given", survive=1)
    yield "updated", hpw.build(POINTS[:12], survive=1).update(POINTS)
    yield "function", hpw.build(POINTS, metric=saved.taxicab, wspd="relay")
    yield "plugin-via", hpw.build(POINTS, wspd="wheel", max_hops=2, survive=1, **plugged)
    yield "plugin-tables", hpw.build(POINTS, wspd="halves", router="intervals", **plugged)
    yield "plugin-scheme", hpw.build_baseline(POINTS, "nearest", **plugged)


def contents(net):
    """All that a user can read from a network, as plain lists and dictionaries."""
    ends = np.random.default_rng(0).integers(net.n_points, size=(12, 2)).tolist()
    tables = map(net.table, range(net.n_points))
    positions = net.positions and [net.positions.points.tolist(), *net.positions[1:4]]
    return {
        "guarantee": [getattr(net.guarantee, key) for key in ["stretch", "spanning", "hops", "basis", "separation"]],
        "goal": net.goal and [getattr(net.goal, key) for key in ["stretch", "max_hops", "links", "survive"]],
        "backends": {kind: str(each) for kind, each in net.backends.items()},
        "names": net.names and list(net.names),
        "positions": positions,
        "edges": net.edges.tolist(),
        "weights": [f"{weight:.9g}" for weight in net.weights],
        "tables": [[t.label, t.up, t.entries.tolist(), None if t.via is None else t.via.tolist()] for t in tables],
        "paths": [net.route(source, target).path for source, target in ends],
    }


def flags():
    """Each command's options, in every spelling."""
    commands = typer.main.get_command(app).commands
    return {name: [flag for each in command.params for flag in each.opts] for name, command in commands.items()}


def json_keys(folder):
    """The keys that each command prints with --json; a nested one as `outer.inner`."""

    def keys(found):
        inner = {key: keys(value) for key, value in found.items() if isinstance(value, dict) and key != "options"}
        return [*found, *(f"{key}.{each}" for key, listed in inner.items() for each in listed)]

    np.savetxt(folder / "points.csv", POINTS, delimiter=",", header="x,y", comments="")
    lines = ([folder / word if "." in word else word for word in command.split()] for command in _COMMANDS)
    return {words[0]: keys(cli.hpw(*words, "--json").json) for words in lines}


def export(folder, hosts):
    """Export three hosts, with their hosts file at this path."""
    hosts.write_text(HOSTS)
    hpw.export_linux(hpw.build(attrs.evolve(NAMED, data=POINTS[:3], names=NAMED.names[:3])), folder, hosts)


if __name__ == "__main__":
    folder, expected = Path(sys.argv[1]), {}
    for name, net in networks():
        net.save(folder / f"{name}.hpw")
        expected[name] = contents(net)
    (scratch := folder / "scratch").mkdir()
    record._write(folder / "contents.json", expected)
    record._write(folder / "names.json", record.offered())
    record._write(folder / "commands.json", {"flags": flags(), "keys": json_keys(scratch)})
    export(folder / "export", scratch / "hosts.csv")
    run_study(STUDY, folder / "study", jobs=1)
    shutil.rmtree(scratch)
    (folder / "study" / "report.html").unlink()
