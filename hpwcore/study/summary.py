"""Sums up the runs that differ only in their seed, and marks the runs that fall short of what was asked."""

import collections
import math
import statistics
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from hpwcore.measures import Column
from hpwcore.records.guarantee import TOLERANCE
from hpwcore.study.columns import OK, STATUSES, VIOLATED, Row

SETTING = "dataset", "dataset_variant", "backend", "backend_variant", "stretch", "separation"
"""The columns that name a run, but for its seed."""

SHORTFALLS = {"misses_stretch": "misses its stretch", "loses_messages": "loses messages"}


class Spread(NamedTuple):
    """One figure over several runs. `std` is the sample's standard deviation, which takes two finite values."""

    mean: float | None = None
    std: float | None = None
    min: float | None = None
    max: float | None = None
    count: int = 0  # type: ignore[assignment]


def spread_of(runs: Iterable[Row], column: str) -> Spread:
    """The spread of a column over the runs that have it.

    >>> spread_of([{"hops": 2}, {"hops": 4}, {"hops": None}, {"hops": 6}], "hops")
    Spread(mean=4, std=2.0, min=2, max=6, count=3)
    """
    if not (values := [run[column] for run in runs if run[column] is not None]):
        return Spread()
    std = statistics.stdev(values) if len(values) > 1 and all(map(math.isfinite, values)) else None
    return Spread(statistics.mean(values), std, min(values), max(values), len(values))


def shortfalls(row: Row) -> Row:
    """A run's two marks, or None where it followed no route. A run that promised nothing is `ok` in spite of them."""
    if row["delivery_rate"] is None and row["max_stretch"] is None:
        return dict.fromkeys(SHORTFALLS)
    allowed = (row["stretch"] or math.inf) * (1 + TOLERANCE)
    return {
        "misses_stretch": (row["max_stretch"] or 1) > allowed,
        "loses_messages": row["delivery_rate"] is not None and row["delivery_rate"] < 1,
    }


def is_sampled(row: Row, column: Column) -> bool:
    """Whether a figure in a run, or in a row of the summary, comes from a sample."""
    return column.sampled_unless is not None and row.get(column.sampled_unless) is False


def measured(runs: Iterable[Row]) -> list[Row]:
    """The runs that were measured to the end. Only these enter a summary or a plot."""
    return [run for run in runs if run["status"] in (OK, VIOLATED)]


def status_counts(runs: Iterable[Row]) -> dict[str, int]:
    """How many runs have each status that occurs."""
    counted = collections.Counter(run["status"] for run in runs)
    return {status: counted[status] for status in STATUSES if counted[status]}


def in_words(counts: Mapping[str, int]) -> str:
    """Counts of statuses, as in `4 ok, 1 timeout`."""
    return ", ".join(f"{count:,} {status}" for status, count in counts.items())


def grouped(rows: Iterable[Row], columns: Sequence[str]) -> dict[tuple[Any, ...], list[Row]]:
    """The rows by their values in these columns, in order of first appearance."""
    groups = collections.defaultdict(list)
    for row in rows:
        groups[tuple(row[column] for column in columns)].append(row)
    return groups


def summarise(rows: Iterable[Row], columns: Mapping[str, Column]) -> list[Row]:
    """The rows of `summary.csv`: one for each setting."""
    summary = []
    for setting, runs in grouped(rows, SETTING).items():
        done = measured(runs)
        line: Row = dict(zip(SETTING, setting, strict=True))
        line |= {"runs": len(runs), "status": in_words(status_counts(runs))}
        line |= {mark: sum(bool(shortfalls(run)[mark]) for run in done) for mark in SHORTFALLS}
        for name, column in columns.items():
            if column.group == "run" or name in SHORTFALLS:
                continue
            if column.kind == "flag":
                line[name] = spread_of(done, name).min  # true only if it is so on every seed
            elif column.kind != "text":
                line |= {f"{name}_{key}": value for key, value in spread_of(done, name)._asdict().items()}
        summary.append(line)
    return summary
