"""Graph formats that NetworkX reads: GraphML, GML, GEXF and node-link JSON."""

import io
import re
from types import ModuleType
from typing import Any
from xml.etree.ElementTree import Element, tostring

import attrs

from hpwcore import (
    Dataset,
    InputError,
    Match,
    Reader,
    ReadOptions,
    Source,
    cell_text,
    import_extra,
    object_dataset,
)
from hpwplugins.readers.shared.archives import check_swelling, damage_reported
from hpwplugins.readers.shared.unread import refuse_unread
from hpwplugins.readers.shared.xml_documents import DEEPEST_ELEMENT, parse_xml, root_name

_GML_START = re.compile(r'(?:\s++|#.*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[\d.]++))*+graph\s*\[')
_GML_TOKEN = re.compile(r'"[^"]*+"|#.*+|[\[\]]|(?<![\w.])([+-]?\d++)([eE][+-]?\d++)\b')
_NAME_ATTRIBUTES = ("name", "label")


class GraphmlReader(Reader):
    """A GraphML graph. `--columns` names the edge attribute that holds the lengths."""

    extensions = (".graphml", ".graphmlz")

    def recognize(self, source: Source) -> Match:
        return Match.CONTENT if root_name(source) == "graphml" else super().recognize(source)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        networkx, document = _networkx("GraphML"), parse_xml(source, "graphml")
        if len(graphs := document.findall("graph")) != 1:
            raise InputError(f"The file holds {len(graphs):,} graphs. Keep one graph in a file.")
        _lift_nested(graphs[0])
        _check_ends(document)
        for key in document.iterfind("key"):
            key.set("attr.name", key.get("attr.name") or key.get("id", ""))
            key.set("for", "node" if key.get("for") == "node" else "edge")
        # NetworkX takes an edge's id for its key, and would let one edge replace another.
        for edge in document.iter("edge"):
            edge.attrib.pop("id", None)
        for node in document.iter("node"):  # yEd's labels, whose namespace is gone
            if (label := node.findtext("data//NodeLabel")) is not None:
                node.set("label", label.strip())
        document.set("xmlns", "http://graphml.graphdrawing.org/xmlns")
        with damage_reported("GraphML file"):
            graph = networkx.parse_graphml(tostring(document), force_multigraph=True)
        for _, _, values in graph.edges(data=True):
            values.update(graph.graph["edge_default"] | values)
        labels = {node.get("id"): node.get("label") for node in document.iter("node") if node.get("label")}
        networkx.set_node_attributes(graph, labels, "label")
        return _dataset(graph, options, "GraphML")


class GmlReader(Reader):
    """A graph in the Graph Modelling Language. `--columns` names the edge attribute that holds the lengths."""

    extensions = (".gml",)

    def recognize(self, source: Source) -> Match:
        return Match.CONTENT if _GML_START.match(source.head) else super().recognize(source)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        refuse_unread(source)  # the Geography Markup Language has the same extension
        if not (start := _GML_START.match(source.text)):
            raise InputError("A GML file starts with 'graph ['. Correct it, or give another --format.")
        networkx = _networkx("GML")
        check_swelling(source, 400 * source.text.count("[") + 16 * source.text.count("\n"))
        # Files repeat edges without declaring it.
        body = re.sub(r"(?m)^\s*multigraph\s+[01]\b", "", _mended_gml(source.text[start.end() :]))
        with damage_reported("GML file"):
            graph = networkx.parse_gml("\n" * start[0].count("\n") + f"graph [ multigraph 1 {body}", label=None)
        return _dataset(graph, options, "GML")


class GexfReader(Reader):
    """A graph in Gephi's GEXF. `--columns` names the edge attribute that holds the lengths."""

    extensions = (".gexf",)

    def recognize(self, source: Source) -> Match:
        return Match.CONTENT if root_name(source) == "gexf" else super().recognize(source)

    def read(self, source: Source, options: ReadOptions) -> Dataset:
        networkx, document = _networkx("GEXF"), parse_xml(source, "gexf")
        _check_ends(document)
        for at, edge in enumerate(document.iter("edge")):
            edge.set("id", str(at))
        document.set("xmlns", "http://www.gexf.net/1.2draft")  # 1.1 and 1.3 differ in nothing that is read
        with damage_reported("GEXF file"):
            graph = networkx.read_gexf(io.BytesIO(tostring(document)))
        for _, _, values in graph.edges(data=True):
            values.pop("id", None)
            values.update(graph.graph.get("edge_default", {}) | values)
        return _dataset(graph, options, "GEXF")


def node_link_dataset(document: dict[str, Any], options: ReadOptions) -> Dataset:
    """A graph as NetworkX, D3, vis.js or Cytoscape write it: `nodes`, and `links`, `edges` or `adjacency`."""
    networkx = _networkx("a graph in JSON")
    graph = networkx.MultiDiGraph() if document.get("directed") else networkx.MultiGraph()
    with damage_reported("graph of nodes and links"):
        nodes = [_own_values(each) if isinstance(each, dict) else {"id": each} for each in document["nodes"]]
        links = document.get("links") or document.get("edges") or []
        if "adjacency" in document:
            rows = zip(nodes, document["adjacency"], strict=True)
            links = [{**arc, "source": node["id"], "target": arc["id"]} for node, row in rows for arc in row]
        links = [
            _own_values(each)
            if isinstance(each, dict)
            else dict(zip(("source", "target", "weight"), each, strict=False))
            for each in links
        ]
        ends = [(each.pop("source", None), each.pop("target", None)) for each in links]
        used = {cell_text(end) for pair in ends for end in pair}
        ids = max(_possible_ids(nodes), key=lambda each: len(used.intersection(each)))
        if nodes and (unknown := used - {*ids}):
            raise _unknown_end(min(unknown))
        graph.add_nodes_from(zip(ids, nodes, strict=True))
        graph.add_edges_from((*map(cell_text, pair), None, link) for pair, link in zip(ends, links, strict=True))
    return _dataset(graph, options, "JSON")


def _possible_ids(nodes: list[dict[str, Any]]) -> list[list[str]]:
    """The values that could identify the nodes, likeliest first: an id, a name, the position, any other member."""
    members = list(nodes[0]) if nodes else []
    likely = ["id", "key", "name", *(key for key in members if key.lower().endswith(("id", "key", "index")))]
    before, after = ([[cell_text(node.get(key)) for node in nodes] for key in keys] for keys in (likely, members))
    return [each for each in (*before, [*map(str, range(len(nodes)))], *after) if len({*each} - {""}) == len(nodes)]


def _networkx(what: str) -> ModuleType:
    return import_extra("networkx", "networkx", f"Reading {what}")


def _own_values(member: dict[str, Any]) -> dict[str, Any]:
    inner: dict[str, Any] = next(
        (member[key] for key in ("data", "attributes") if isinstance(member.get(key), dict)), {}
    )
    return {{"from": "source", "to": "target"}.get(key, key): value for key, value in (member | inner).items()}


def _lift_nested(graph: Element) -> None:
    """Move the nodes and edges of inner graphs to the top. A group that no edge touches is no vertex."""
    ends = {edge.get(end) for edge in graph.iter("edge") for end in ("source", "target")}
    nodes = [node for node in graph.iter("node") if node.find("graph") is None or node.get("id") in ends]
    graph[:] = [*nodes, *graph.iter("edge"), *graph.iter("hyperedge"), *graph.iterfind("data")]
    for node in nodes:
        node.attrib.pop("yfiles.foldertype", None)
        node[:] = node.findall("data")


def _check_ends(document: Element) -> None:
    nodes = {node.get("id") for node in document.iter("node")}
    for edge in document.iter("edge"):
        for end in edge.get("source"), edge.get("target"):
            if end is None or (nodes and end not in nodes):
                raise _unknown_end(end or "")


def _unknown_end(name: str) -> InputError:
    return InputError(f"An edge ends at {name[:40]!r}, which is not among the nodes. Correct or remove that edge.")


def _mended_gml(text: str) -> str:
    """The text with `1e-05` as `1.e-05`, which NetworkX would read as 1 and an attribute `e`."""
    depth = 0

    def mend(token: re.Match[str]) -> str:
        nonlocal depth
        depth += (token[0] == "[") - (token[0] == "]")
        if depth > DEEPEST_ELEMENT:
            raise InputError(f"The GML is nested too deeply, past {DEEPEST_ELEMENT} levels. Save a flatter file.")
        return f"{token[1]}.{token[2]}" if token[1] else token[0]

    return _GML_TOKEN.sub(mend, text)


def _dataset(graph: Any, options: ReadOptions, origin: str) -> Dataset:
    """The graph, with its vertices named by an attribute where that tells them all apart."""
    nodes = [{str(key).casefold(): value for key, value in each.items()} for _, each in graph.nodes(data=True)]
    ids = [cell_text(node) for node in graph]
    names, notes = _names(nodes, ids, options.name_column)
    if len(set(names)) < len(names):
        raise InputError("Two nodes have the same id, one as a number and one as text. Give each its own.")
    named = _networkx(origin).relabel_nodes(graph, dict(zip(graph, names, strict=True)))
    dataset = object_dataset(named, attrs.evolve(options, name_column=None), origin)
    return attrs.evolve(dataset, description="; ".join([dataset.description, *notes]))


def _names(nodes: list[dict[str, Any]], ids: list[str], wanted: str | None) -> tuple[list[str], list[str]]:
    # Ids that are words are the names that the author chose; 0 and n0 are a program's.
    are_serial = all(re.fullmatch(r"(?:n\d+::)*n?-?\d+", each) for each in ids)
    usual = _NAME_ATTRIBUTES if are_serial else ()
    for key in [wanted.casefold()] if wanted else usual:
        names = [cell_text(node.get(key)) for node in nodes]
        if len({*names} - {""}) == len(nodes):
            return names, [f"names from the attribute {key!r}"]
    if wanted and wanted.casefold() != "id":
        known = list(dict.fromkeys(key for node in nodes for key in node))
        raise InputError(
            f"For --name-column, each node needs a {wanted!r} of its own. Give id, or choose from: {known[:20]}."
        )
    return ids, ["names from the ids"]
