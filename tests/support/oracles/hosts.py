"""Hosts files, and a reading of exported folders that shares no code with the export."""

import base64
import configparser
import csv
import functools
import hashlib

import networkx as nx
import numpy as np

import hpwcore as hpw

CITIES = ("ams", "fra", "lon", "nyc", "sfo", "sin", "syd", "tyo")
COLUMNS = ("name", "address", "endpoint", "public_key")


@functools.cache
def named_network(names=CITIES, **options):
    """A network in which a name has the same place whichever others there are."""
    places = [np.frombuffer(_digest(name)[:4], np.uint16) for name in names]
    return hpw.build(hpw.Dataset(np.array(places, float), list(names)), **options)


def key_of(name):
    return base64.b64encode(_digest(name)).decode()


def host_rows(names=CITIES):
    return [
        dict(zip(COLUMNS, (name, f"10.77.0.{k}", f"192.0.2.{k}", key_of(name)), strict=True))
        for k, name in enumerate(names, 1)
    ]


def write_hosts(path, rows, columns=None):
    with open(path, "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, columns or list(rows[0]), extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)
    return path


def contents(folder):
    """Everything below a folder: each file's bytes, and None for each folder."""
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() if path.is_file() else None for path in folder.rglob("*")
    }


def routes_of(folder):
    """A host's gateway and interface for each destination."""
    lines = [line.split() for line in (folder / "routes").read_text().splitlines() if line.startswith("route replace")]
    return {words[2].partition("/")[0]: (words[4], words[6]) for words in lines}


def tunnels_of(folder):
    """The settings of each of a host's wg-quick files, by interface."""
    tunnels = {}
    for file in folder.glob("hpw*.conf"):
        parser = configparser.RawConfigParser(strict=False)
        parser.optionxform = str
        parser.read(file)
        tunnels[file.stem] = {**parser["Interface"], **parser["Peer"]}
    return tunnels


def shortest_paths(graph, no_transit=()):
    """A shortest path for each ordered pair of a networkx graph, through none of `no_transit`."""
    paths = {}
    for source in graph:

        def weight(tail, _, link, source=source):
            return None if tail != source and tail in no_transit else link["weight"]

        found = nx.single_source_dijkstra_path(graph, source, weight=weight)
        paths |= {(source, target): path for target, path in found.items() if target != source}
    return paths


def _digest(name):
    return hashlib.sha256(ascii(name).encode()).digest()
