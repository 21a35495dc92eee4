"""Distinguishes two columns of vertex numbers from two columns of integer coordinates.

A wrong guess here would silently misread a file, so numbers alone never make a table a graph. At most they raise a
doubt, and the user is asked. The signs are statistical. Edges draw both ends from one set of ids and form a connected
graph. Random points share few values, and have equal coordinates or repeated rows only as often as chance predicts.
"""

import contextlib
import itertools

import numpy as np

from hpwcore._util.arrays import Flags, Floats, Longs
from hpwcore.errors import InputError
from hpwcore.reading.cells.headers import mentions
from hpwcore.reading.edges.id_counts import IdPairs
from hpwcore.reading.tables.columns import counts_rows
from hpwcore.reading.tables.evidence import Strength
from hpwcore.reading.tables.quantities import holds_lengths, load_lengths
from hpwcore.reading.tables.table import Table

_EXACT_DIGITS = 15  # of a double
# These two only bound the work on a long table.
_ROWS_TO_SCREEN, _HASH_BITS = 10_000, 22

# From this many rows on, random whole coordinates repeat, and fall on the diagonal, by chance.
_ROWS_FOR_CHANCE = 30
# Ids are too many or too few for random coordinates if their count is off by this many standard deviations.
_BEYOND_CHANCE = 2.5
# The share of the ids that a graph's largest part must hold: if something else suggests a graph, and in a short table.
_LARGEST_PART_IF_SUGGESTED, _LARGEST_PART_IF_SHORT = 0.4, 0.6
# Points that share values by chance leave some part with fewer ids than this.
_SMALLEST_PART = 4
# On a grid's diagonal, at least this share of the values is paired with itself.
_ON_THE_DIAGONAL = 0.5
# Rows that hold this share of all possible pairs are a grid.
_FULL_GRID = 0.9
# In a list that is grouped by its source, more than this share of the rows repeat the source above.
_GROUPED = 0.25


def likeness_to_edges(table: Table, columns: list[int], *, fewest: int = 3, named: bool = False) -> Strength | None:
    """How much two columns of whole numbers look like the ends of edges. The numbers alone never settle it.

    Args:
        fewest: The least number of rows that can count as edges.
        named: A header or a comment already suggests a graph, so it is enough that the columns share ids.

    Returns:
        `DOUBTFUL` if the user should be asked, `FAINT` if the description should offer edges, and else None.
    """
    after = [c for c in table.filled if c > columns[1] and holds_lengths(table, c)][:1]
    if any(value < 0 and value != -1 for column in after for value in table.values(column)):
        return None
    if any(value < 0 for column in columns for value in table.values(column)):
        return None
    # As coordinates these would lose their last digits.
    if all(cell.isdecimal() and len(cell) > _EXACT_DIGITS for column in columns for cell in table.cells(column)):
        return None if {*table.cells(columns[0])}.isdisjoint(table.cells(columns[1])) else Strength.DOUBTFUL
    try:
        ends = table.load(columns).numbers
    except InputError:
        return None
    if len(ends) < fewest or not 0 <= ends.min() <= ends.max() < 2**64 or (ends != np.floor(ends)).any():
        return None
    # A row of two whole numbers and a fraction is far more often an edge than a point.
    suggested = _is_orderly(ends) or any(map(table.is_fractional, after))
    weighted = any(table.is_fractional(c) or (table.header and mentions(table.header[c], "length")) for c in after)
    if not (named or suggested) and len(ends) > _ROWS_TO_SCREEN and _has_lone_pair(ends):
        return None
    pairs = IdPairs(ends)
    if pairs.n < 3 or (_is_a_line(ends) and table.typed and not table.header):
        return None
    if named:
        return Strength.DOUBTFUL if _could_be_named_ends(pairs) else None
    if not weighted and abs(pairs.excess) < _BEYOND_CHANCE and _has_marks_of_points(table, pairs):
        return Strength.FAINT
    if pairs.number_all_vertices:
        return Strength.DOUBTFUL
    if not _draw_on_one_set(pairs):
        return None
    if _loops_suggest_points(table, pairs, suggested) and not (
        after and _loops_have_no_length(table, after[0], pairs.loops)
    ):
        return Strength.FAINT
    return Strength.DOUBTFUL if _hang_together(pairs, suggested) else None


def _could_be_named_ends(pairs: IdPairs) -> bool:
    if pairs.number_all_vertices:
        return True
    if np.count_nonzero(~pairs.loops) < 2:
        return False
    # The hub of a star is in one column only.
    is_star = not pairs.loops.any() and any(np.ptp(side) == 0 for side in (pairs.tails, pairs.heads))
    return (pairs.share_an_id or is_star) and bool(pairs.part_sizes.max() >= _LARGEST_PART_IF_SUGGESTED * pairs.n)


def _draw_on_one_set(pairs: IdPairs) -> bool:
    if np.count_nonzero(~pairs.loops) < 3 or not pairs.are_few_enough:
        return False
    return pairs.share_an_id or (bool(pairs.loops.any()) and pairs.are_few_of_a_range)


def _loops_suggest_points(table: Table, pairs: IdPairs, suggested: bool) -> bool:
    if pairs.are_few_of_a_range and pairs.rows < _FULL_GRID * pairs.n**2:
        return False
    on_a_diagonal = np.count_nonzero(pairs.loops_at) >= max(3, _ON_THE_DIAGONAL * pairs.n)
    return bool(on_a_diagonal or (pairs.loops.any() and not suggested and _by_chance(table, pairs)))


def _hang_together(pairs: IdPairs, suggested: bool) -> bool:
    """Whether the rows would form a few large components. Points that share values by chance form many small ones."""
    is_short = pairs.n <= pairs.rows < _ROWS_FOR_CHANCE
    needed = _LARGEST_PART_IF_SUGGESTED if suggested else _LARGEST_PART_IF_SHORT if is_short else 1
    beyond_chance = pairs.are_few_of_a_range or (pairs.are_gapless and pairs.excess > _BEYOND_CHANCE)
    return bool(beyond_chance or pairs.part_sizes.max() >= needed * pairs.n or pairs.part_sizes.min() >= _SMALLEST_PART)


def _has_marks_of_points(table: Table, pairs: IdPairs) -> bool:
    """Whether there are further axes, or more loops and repeated pairs than an edge list in this form would have."""
    ids, tails, heads = pairs.ids, pairs.tails[:_ROWS_TO_SCREEN], pairs.heads[:_ROWS_TO_SCREEN]
    loops = np.count_nonzero(tails == heads)
    repeats = len(tails) - len(np.unique(tails + 1j * heads))
    if len(tails) > 4 and ((tails <= heads).all() or (tails >= heads).all()):
        return False
    numeric = (c for c in table.filled if table.kinds[c] == "number" and not table.is_fractional(c))
    in_range = [c for c in numeric if all(ids[0] - 1 <= value <= ids[-1] + 1 for value in table.values(c))]
    if sum(not counts_rows(table, column) for column in in_range) > 3:
        return True
    # Edges usually come as bare text, and seldom as a frame whose columns are not named for them.
    if table.in_memory:
        return bool(loops + repeats)
    return bool(loops and repeats and (table.header or loops + repeats > 2))


def _has_lone_pair(ends: Floats) -> bool:
    """A quick proof that long columns are no connected graph: a row whose two ids occur nowhere else."""
    hashes = ends.astype(np.uint64).view(np.int64) & ((1 << _HASH_BITS) - 1)
    return bool((np.bincount(hashes.ravel())[hashes[:_ROWS_TO_SCREEN]] == 1).all(axis=1).any())


def _is_a_line(ends: Floats) -> bool:
    steps = np.diff(ends[:_ROWS_TO_SCREEN], axis=0)
    return bool((steps == steps[0]).all())


def _is_orderly(ends: Floats) -> bool:
    """Whether the rows are listed as programs list edges: the smaller end first, or grouped by a sorted source."""
    ends = ends[:_ROWS_TO_SCREEN]
    steps = np.diff(ends[:, 0])
    grouped = (steps >= 0).all() and np.count_nonzero(steps == 0) > _GROUPED * len(steps)
    return bool(grouped or (ends[:, 0] <= ends[:, 1]).all() or (ends[:, 0] >= ends[:, 1]).all())


def _loops_have_no_length(table: Table, column: int, loops: Flags) -> bool:
    """Whether the column after the ends is 0 wherever an id is paired with itself, as a length would be."""
    with contextlib.suppress(InputError):
        return not np.nan_to_num(load_lengths(table, [column], []).numbers[loops]).any()
    return False


def _by_chance(table: Table, pairs: IdPairs) -> bool:
    """Whether the rows are unordered, and so many that random points would share values too."""
    tails, heads, n = pairs.tails, pairs.heads, pairs.n
    if len(tails) < _ROWS_FOR_CHANCE:
        return False
    if len(tails) < n * n and _are_mirrored(tails, heads):
        return False
    if table.header or table.typed:
        return True
    return not np.diff(np.sort(tails * n + heads)).all()  # a pair is repeated


def _are_mirrored(tails: Longs, heads: Longs) -> bool:
    """Whether nearly every one of the first pairs is there both ways."""
    first = zip(tails[:_ROWS_FOR_CHANCE], heads[:_ROWS_FOR_CHANCE], strict=True)
    one_way = (True for tail, head in first if tail not in heads[tails == head])
    return len([*itertools.islice(one_way, 3)]) < 3
