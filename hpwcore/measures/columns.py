"""The figures of the built-in measures. Their names are keys in study files, in results and in JSON."""

from typing import Literal, NamedTuple


class Column(NamedTuple):
    """Describes one figure. In `Measure.columns`, a bare title stands for `Column(title)`.

    Attributes:
        title: Its name in tables and on plots.
        group: Where it stands in a study's report.
        kind: Over several seeds, a plot shows the mean of a `number` and the largest of a `worst` figure.
        sampled_unless: If the figure may come from a sample, the `flag` column that is true when it does not.
        optional: Whether the measure may leave it out, or give None, where it does not apply.
    """

    title: str
    group: str = "measures"
    kind: Literal["text", "flag", "number", "worst"] = "number"
    sampled_unless: str | None = None
    optional: bool = False


FIGURES = {
    "n_points": Column("Points", "size"),
    "n_edges": Column("Edges", "size"),
    "edges_per_point": Column("Edges per point", "size"),
    "mean_degree": Column("Mean degree", "size"),
    "max_degree": Column("Largest degree", "size", "worst"),
    "weight": Column("Weight", "size"),
    "mst_weight": Column("Weight of the MST", "size", "number", "mst_exhaustive"),
    "weight_over_mst": Column("Weight over the MST", "size", "number", "mst_exhaustive"),
    "mst_exhaustive": Column("MST over all pairs", "size", "flag"),
    "mean_table_entries": Column("Mean table, entries", "size"),
    "max_table_entries": Column("Largest table, entries", "size", "worst"),
    "mean_table_bits": Column("Mean table, bits", "size"),
    "max_table_bits": Column("Largest table, bits", "size", "worst"),
    "address_bits": Column("Address, bits", "size", "worst"),
    "header_bits": Column("Header, bits", "size", "worst"),
    "tables_suffice": Column("Tables suffice to route", "size", "flag"),
    "guaranteed_stretch": Column("Guaranteed stretch", "routes", "worst"),
    "max_stretch": Column("Worst stretch", "routes", "worst", "routes_exhaustive"),
    "p99_stretch": Column("99th percentile of stretch", "routes", "number", "routes_exhaustive"),
    "median_stretch": Column("Median stretch", "routes", "number", "routes_exhaustive"),
    "mean_stretch": Column("Mean stretch", "routes", "number", "routes_exhaustive"),
    "guaranteed_hops": Column("Guaranteed hops", "routes", "worst"),
    "max_hops": Column("Most hops", "routes", "worst", "routes_exhaustive"),
    "mean_hops": Column("Mean hops", "routes", "number", "routes_exhaustive"),
    "delivery_rate": Column("Delivery rate", "routes", "number", "routes_exhaustive"),
    "n_routes": Column("Routes followed", "routes"),
    "routes_exhaustive": Column("All routes followed", "routes", "flag"),
    "guaranteed_spanning": Column("Guaranteed spanning ratio", "routes", "worst"),
    "spanning_ratio": Column("Spanning ratio", "routes", "worst", "spanning_exhaustive"),
    "spanning_exhaustive": Column("Spanning ratio is exact", "routes", "flag"),
    "hop_diameter": Column("Hop diameter", "routes", "worst", "hop_diameter_exhaustive"),
    "hop_diameter_exhaustive": Column("Hop diameter is exact", "routes", "flag"),
    "max_load": Column("Busiest vertex's load", "routes", "worst", "load_exhaustive"),
    "max_edge_load": Column("Busiest edge's load", "routes", "worst", "load_exhaustive"),
    "asymmetric_share": Column("Share with another way back", "routes", "number", "load_exhaustive"),
    "load_exhaustive": Column("Load over all pairs", "routes", "flag"),
    "basis": Column("Basis of the guarantee", "provenance", "text"),
}


def standard_columns(names: str) -> dict[str, Column]:
    """Some of `FIGURES`, whose names are separated by spaces, for a built-in measure's `columns`."""
    return {name: FIGURES[name]._replace(optional=True) for name in names.split()}
