"""What a row of a study's results holds."""

from typing import Any, Literal, NamedTuple

Row = dict[str, Any]
"""One run, by column name. A figure that does not apply, or was not reached, is None."""

OK, VIOLATED, IMPOSSIBLE, FAILED, CRASHED, TIMEOUT, PENDING = STATUSES = (
    "ok",
    "violated",
    "impossible",
    "failed",
    "crashed",
    "timeout",
    "pending",
)


class Column(NamedTuple):
    """A column's title on a plot, its group in the report, and its kind of value.

    Over several seeds, a plot shows the largest of a `worst` figure and the mean of a `number`.
    """

    title: str
    group: str
    kind: Literal["text", "flag", "number", "worst"] = "number"


COLUMNS = {
    "dataset": Column("Dataset", "run", "text"),
    "dataset_variant": Column("Dataset variant", "run", "text"),
    "backend": Column("Backend", "run", "text"),
    "backend_variant": Column("Backend variant", "run", "text"),
    "stretch": Column("Stretch asked for", "run"),
    "separation": Column("Separation s", "run"),
    "seed": Column("Seed", "run"),
    "status": Column("Status", "run", "text"),
    "reason": Column("Reason", "status", "text"),
    "misses_stretch": Column("Misses the stretch asked for", "status", "flag"),
    "loses_messages": Column("Loses messages", "status", "flag"),
    "n_points": Column("Points", "size"),
    "n_edges": Column("Edges", "size"),
    "edges_per_point": Column("Edges a point", "size"),
    "mean_degree": Column("Mean degree", "size"),
    "max_degree": Column("Largest degree", "size", "worst"),
    "weight": Column("Weight", "size"),
    "mst_weight": Column("Weight of the MST", "size"),
    "weight_over_mst": Column("Weight over the MST", "size"),
    "mst_exhaustive": Column("MST over all pairs", "size", "flag"),
    "mean_table_entries": Column("Mean table, entries", "size"),
    "max_table_entries": Column("Largest table, entries", "size", "worst"),
    "mean_table_bits": Column("Mean table, bits", "size"),
    "max_table_bits": Column("Largest table, bits", "size", "worst"),
    "address_bits": Column("Address, bits", "size", "worst"),
    "header_bits": Column("Header, bits", "size", "worst"),
    "tables_suffice": Column("Tables suffice to route", "size", "flag"),
    "guaranteed_stretch": Column("Guaranteed stretch", "routes", "worst"),
    "max_stretch": Column("Worst stretch", "routes", "worst"),
    "mean_stretch": Column("Mean stretch", "routes"),
    "guaranteed_hops": Column("Guaranteed hops", "routes", "worst"),
    "max_hops": Column("Most hops", "routes", "worst"),
    "mean_hops": Column("Mean hops", "routes"),
    "delivery_rate": Column("Delivery rate", "routes"),
    "n_routes": Column("Routes followed", "routes"),
    "routes_exhaustive": Column("All routes followed", "routes", "flag"),
    "guaranteed_spanning": Column("Guaranteed spanning ratio", "routes", "worst"),
    "spanning_ratio": Column("Spanning ratio", "routes", "worst"),
    "spanning_exhaustive": Column("All shortest paths found", "routes", "flag"),
    "max_load": Column("Busiest vertex's load", "routes", "worst"),
    "load_exhaustive": Column("Load over all pairs", "routes", "flag"),
    "distance_evaluations": Column("Distance evaluations", "cost"),
    "build_seconds": Column("Build time, s", "cost"),
    "build_cpu_seconds": Column("Build, CPU s", "cost"),
    "metric_seconds": Column("Metric time, s", "cost"),
    "tree_seconds": Column("Tree time, s", "cost"),
    "chooser_seconds": Column("Chooser time, s", "cost"),
    "builder_seconds": Column("Builder time, s", "cost"),
    "tables_seconds": Column("Tables time, s", "cost"),
    "peak_memory_mb": Column("Peak memory, MB", "cost", "worst"),
    "source": Column("Source", "provenance", "text"),
    "metric": Column("Metric", "provenance", "text"),
    "tree": Column("Tree", "provenance", "text"),
    "representatives": Column("Representatives", "provenance", "text"),
    "wspd": Column("WSPD builder", "provenance", "text"),
    "baseline": Column("Baseline", "provenance", "text"),
    "planner": Column("Planner", "provenance", "text"),
    "router": Column("Router", "provenance", "text"),
    "goal": Column("Further goals", "provenance", "text"),
    "basis": Column("Basis of the guarantee", "provenance", "text"),
    "versions": Column("Versions", "provenance", "text"),
    "machine": Column("Machine", "provenance", "text"),
    "run_id": Column("Run", "provenance", "text"),
}


def is_numeric(column: Column) -> bool:
    """Whether a column can be averaged and plotted."""
    return column.kind in ("number", "worst")


NUMERIC = [name for name, column in COLUMNS.items() if is_numeric(column)]
SAMPLED_UNLESS = {
    **dict.fromkeys(["max_stretch", "mean_stretch", "max_hops", "mean_hops", "delivery_rate"], "routes_exhaustive"),
    **dict.fromkeys(["mst_weight", "weight_over_mst"], "mst_exhaustive"),
    "spanning_ratio": "spanning_exhaustive",
    "max_load": "load_exhaustive",
}
"""For a figure that may come from a sample, the flag that is true if it does not."""

MACHINE_DEPENDENT = frozenset([*(name for name in COLUMNS if name.endswith("_seconds")), "peak_memory_mb", "machine"])
"""With the same versions, every other column is the same wherever a study runs."""

KEY_OF_KIND = {
    "metric": "metric",
    "tree": "tree",
    "chooser": "representatives",
    "builder": "wspd",
    "baseline": "baseline",
    "planner": "planner",
    "router": "router",
}
"""The key in a study file, and the column, for each kind of backend."""
KIND_OF_KEY = {key: kind for kind, key in KEY_OF_KIND.items()}
