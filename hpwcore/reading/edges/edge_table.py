"""Reads a table with one pair per row, as the edges of a graph or the entries of a matrix."""

import functools
from typing import NamedTuple

import numpy as np

from hpwcore._util.arrays import Flags, Floats
from hpwcore._util.budget import require_memory
from hpwcore.errors import InputError, MissingExtraError
from hpwcore.reading.base.interface import ReadOptions
from hpwcore.reading.cells.cells import quoted
from hpwcore.reading.datasets.graphs import check_arcs, graph_dataset, measured, merge_arcs
from hpwcore.reading.datasets.items import counted, listed
from hpwcore.reading.datasets.matrices import checked_matrix
from hpwcore.reading.datasets.stated_metric import UNIT_LENGTHS, with_positions
from hpwcore.reading.datasets.vertices import Vertices, number_vertices, spelling_key
from hpwcore.reading.edges.edge_lengths import (
    is_rate,
    length_candidates,
    length_column,
    loss_columns,
    nothing_came_back,
    require_one_unit,
    reverse_columns,
)
from hpwcore.reading.edges.end_positions import has_end_positions, load_end_positions
from hpwcore.reading.edges.ends import belongs_to_an_end, find_ends, position_sets
from hpwcore.reading.points.positions import every_degree_set
from hpwcore.reading.tables.columns import column_notes
from hpwcore.reading.tables.evidence import Evidence, Strength
from hpwcore.reading.tables.geometry import geometry_columns, holds_points
from hpwcore.reading.tables.quantities import load_lengths
from hpwcore.reading.tables.table import Loaded, Table
from hpwcore.records.dataset import Dataset, Positions

# Two rows give a vertex the same place if they differ by this many degrees, or by this share of a flat map's extent.
_SAME_DEGREES, _SAME_SHARE = 0.01, 1e-4


class _Pairs(NamedTuple):
    """The rows that have a length. `kept` is their mask among all the rows."""

    vertices: Vertices
    lengths: Floats
    loaded: Loaded
    kept: Flags
    notes: list[str]
    is_directed: bool


def edges_evidence(table: Table, options: ReadOptions) -> Evidence | None:
    """The evidence that two columns are the ends of edges."""
    shapes = [[column] for column in geometry_columns(table) if not holds_points(table, column)]
    places = [each for each in position_sets(table) if each not in shapes]
    # Tables of points often have a column such as `source` too. So a table with one position per row may be edges only
    # if it also has room for two ends and a length.
    if len(places) == 1 and not (table.header and len(table.filled) >= len(places[0]) + 3):
        return None
    if (ends := find_ends(table)) is None:
        return None
    strength = ends.strength
    if places:
        shared = not {*table.cells(ends.columns[0])}.isdisjoint(table.cells(ends.columns[1]))
        lengths = length_candidates(table, ends.columns)
        of_an_end = table.header is not None and lengths and belongs_to_an_end(table.header[places[0][0]])
        if (_has_two_places(table) or of_an_end) and strength >= Strength.DOUBTFUL and (lengths or shared):
            strength = Strength.MATCHED
        elif strength == Strength.NAMED and shared and lengths:
            strength = Strength.DECLARED if len(places[0]) == 1 else Strength.NAMED
        else:
            return None
    read = functools.partial(read_edges, table, options, ends.columns)
    return Evidence("edges", strength, ends.reason, table.shape_flag("edges"), read)


def read_edges(table: Table, options: ReadOptions, ends: list[int] | None = None) -> Dataset:
    """The table as a graph. Only where it has no column of lengths does every edge have length 1."""
    pairs = _load(table, columns := _choose(table, options, ends))
    names, tails, heads, _ = pairs.vertices
    positions = _positions(table, pairs, options)
    only_drawn = positions and positions.degrees and options.shape != "points" and UNIT_LENGTHS not in pairs.notes
    dataset = graph_dataset(
        len(names),
        tails,
        heads,
        pairs.lengths,
        origin=table.origin,
        directed=True if pairs.is_directed else None,
        names=names,
        symmetrize=options.symmetrize,
        notes=pairs.notes + (["the degrees only place the vertices in pictures"] if only_drawn else []),
        where=pairs.loaded.where,
    )
    return with_positions(dataset, positions, options).read_with(used=table.headers(columns))


def read_pairs_as_matrix(table: Table, options: ReadOptions) -> Dataset:
    """The table as a matrix of the listed distances, with a gap for each pair that is not listed."""
    if len(columns := _choose(table, options, None)) < 3:
        raise InputError("A list of pairs under precomputed needs their distances. Add them, or give --metric graph")
    pairs = _load(table, columns)
    names, tails, heads, _ = pairs.vertices
    n = len(names)
    check_arcs(n, tails, heads, pairs.lengths, pairs.loaded.where)
    graph, merged = merge_arcs(n, tails, heads, pairs.lengths, None, names, options.symmetrize, one_way_suffices=True)
    if graph.nnz < n * (n - 1) and options.shape != "matrix":
        raise InputError(
            f"The rows list {graph.nnz // 2:,} of the {n * (n - 1) // 2:,} pairs of {n:,} items. For a graph give "
            "--format edges; for a matrix with gaps, --metric precomputed"
        )
    require_memory(10 * n * n, f"A matrix of {n:,} items", "Read the pairs as edges, with --metric graph")
    matrix, arcs = np.full((n, n), np.nan), graph.tocoo()
    matrix[arcs.row, arcs.col] = arcs.data
    np.fill_diagonal(matrix, 0)
    dataset = checked_matrix(matrix, table.origin, names, [*pairs.notes, *merged])
    return with_positions(dataset, _positions(table, pairs, options), options).read_with(used=table.headers(columns))


def _has_two_places(table: Table) -> bool:
    """Whether the table has two positions of one kind, as it would for two ends."""
    sizes = [(len(each), each in every_degree_set(table)) for each in position_sets(table)]
    return len(sizes) > len({*sizes})


def _choose(table: Table, options: ReadOptions, ends: list[int] | None) -> list[int]:
    """The source, the target and, if there is one, the length."""
    if options.name_column is not None:
        raise InputError("An edge list names its vertices itself. Leave out --name-column.")
    if options.columns:
        columns = [table.find(column, "--columns") for column in options.columns]
        if len(columns) not in (2, 3) or len({*columns}) < len(columns):
            raise InputError("For an edge list, give the source, the target and the length: --columns 0,1,2")
        return columns
    if ends is None:
        found = find_ends(table)
        # Three bare numbers are source, target and length, even if the last two look more like ids.
        bare = table.kinds == ["number"] * 3 and not table.header
        if found is None or bare:
            return _by_position(table)
        ends = found.columns
    length = length_column(table, ends)
    return ends if length is None else [*ends, length]


def _by_position(table: Table) -> list[int]:
    filled = table.filled
    if len(filled) < 2:
        raise InputError("An edge needs two vertices. Write each row as: source target length")
    if len(filled) <= 3:
        return [*filled[:2], *(column for column in filled[2:] if not is_rate(table, column))]
    if len(filled) == 4 and table.is_distinct(filled[0]):
        return filled[1:3] if is_rate(table, filled[3]) else filled[1:]
    raise InputError(
        f"Of {len(filled)} columns, nothing says which are the source, the target and the length. "
        f"Name them, as in --columns {table.flag_value(*filled[:3])}"
    )


def _load(table: Table, columns: list[int]) -> _Pairs:
    ends, length = columns[:2], columns[2:]
    if length:
        require_one_unit(table, length[0])
        length += [column for column in reverse_columns(table, length[0]) if column not in ends][:1]
    losses = loss_columns(table, columns) if length else []
    loaded = load_lengths(table, length, [*ends, *losses]) if length else table.load([], ends)
    for column, labels in zip(ends, loaded.texts, strict=False):
        if "" in labels:
            raise InputError(
                f"At {loaded.where(labels.index(''))}, column {table.title(column)} names no vertex. "
                "Fill in or remove that row."
            )
    is_directed = len(length) == 2
    loaded = _both_ways(loaded) if is_directed else loaded
    lengths = loaded.numbers[:, 0] if length else np.ones(len(loaded.texts[0]))
    kept, skipped = np.ones(len(lengths), bool), []
    if is_directed and (closed := lengths < 0).any():
        kept = ~closed
        skipped.append(f"{counted(int(closed.sum()), 'direction')} closed by a negative length")
    if losses and (lost := (lengths == 0) & nothing_came_back(table, losses, loaded.texts[2:])).any():
        if lost.all():
            raise InputError("Every ping was lost, so no pair has a length. Give at least one that came back.")
        kept &= ~lost
        skipped.append(f"{counted(int(lost.sum()), 'lost ping')} left out")
    kept[np.flatnonzero(kept)], unmeasured = measured(lengths[kept])
    remaining = loaded if kept.all() else loaded.rows(kept)
    vertices = number_vertices(remaining.texts[0], remaining.texts[1], table.first_vertices)
    notes = [
        f"vertices from columns {table.titles(ends)}",
        f"lengths from column{'s' if is_directed else ''} {table.titles(length)}" if length else UNIT_LENGTHS,
        *column_notes(table, [*ends, *length, *(losses if skipped else [])], None),
        *skipped,
        *unmeasured,
        *([] if kept.all() else _vanished(loaded.rows(~kept), remaining)),
        *vertices.notes,
        *table.notes,
    ]
    return _Pairs(vertices, lengths[kept], remaining, kept, notes, is_directed)


def _vanished(dropped: Loaded, kept: Loaded) -> list[str]:
    """The note for the description on vertices that occur only in rows that were left out."""
    present = set(map(spelling_key, {*kept.texts[0], *kept.texts[1]}))
    gone = [quoted(n) for n in dict.fromkeys([*dropped.texts[0], *dropped.texts[1]]) if spelling_key(n) not in present]
    if not gone:
        return []
    return [f"{counted(len(gone), 'vertex', 'vertices')} with no length at all left out: {listed(gone)}"]


def _positions(table: Table, pairs: _Pairs, options: ReadOptions) -> Positions | None:
    """The vertices' positions, if the rows state them. Bad ones are an error only if a metric must measure them."""
    try:
        return _agreed_positions(table, pairs, options) if has_end_positions(table) else None
    except (InputError, MissingExtraError):
        if options.shape == "points":
            raise
        return None


def _agreed_positions(table: Table, pairs: _Pairs, options: ReadOptions) -> Positions:
    names, tails, heads, _ = pairs.vertices
    ends, degrees = load_end_positions(table, options)
    # Rows with a reverse length stand twice, the second time from target to source.
    ends = np.concatenate([ends, ends[:, ::-1]])[: len(pairs.kept)][pairs.kept]
    vertices, disputed = np.column_stack([tails, heads]).ravel(), []
    tolerance = _SAME_DEGREES if degrees else _SAME_SHARE * np.ptp(np.nan_to_num(ends), axis=(0, 1)).max()
    for stated in ends.reshape(len(vertices), -1), ends[:, ::-1].reshape(len(vertices), -1):
        points, known = np.full((len(names), ends.shape[2]), np.nan), np.isfinite(stated).all(axis=1)
        points[vertices[known]] = stated[known]
        disputed.append(vertices[(np.abs(points[vertices] - stated) > tolerance).any(axis=1)])
        if not len(disputed[-1]):
            if degrees and (np.abs(points) > (90, 360)).any():
                raise InputError("A latitude is past 90 degrees, or a longitude past 360. Check the columns' order.")
            return Positions(points, degrees)
    raise InputError(
        f"The rows give vertex {quoted(names[min(disputed, key=len)[0]])} more than one position. "
        "Give it one, or add a column of lengths."
    )


def _both_ways(loaded: Loaded) -> Loaded:
    """Rows with a length for each direction, as two arcs each: first all rows forward, and then all backward."""
    sources, targets, *others = loaded.texts
    texts = [sources + targets, targets + sources, *(cells * 2 for cells in others)]
    return Loaded(loaded.numbers.T.reshape(-1, 1), texts, lambda arc: loaded.where(arc % len(sources)))
