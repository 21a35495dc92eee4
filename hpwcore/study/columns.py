"""What a row of a study's results holds."""

from typing import Any

from hpwcore.measures import FIGURES, Column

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
    **{name: column for name, column in FIGURES.items() if column.group != "provenance"},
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
    "basis": FIGURES["basis"],
    "versions": Column("Versions", "provenance", "text"),
    "machine": Column("Machine", "provenance", "text"),
    "run_id": Column("Run", "provenance", "text"),
}


def is_numeric(column: Column) -> bool:
    """Whether a column can be averaged and plotted."""
    return column.kind in ("number", "worst")


NUMERIC = [name for name, column in COLUMNS.items() if is_numeric(column)]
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
