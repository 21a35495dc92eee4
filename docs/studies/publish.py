"""Runs the three studies, one run at a time, and puts their plots and tables into the docs.

Usage: python docs/studies/publish.py FOLDER

FOLDER gets the full results. Give an empty one for new figures; a used one resumes.
"""

import argparse
import re
import shutil
from pathlib import Path

from hpwcore.study import COLUMNS, run_study
from hpwcore.study.summary import SETTING, grouped, spread_of

DOCS = Path(__file__).resolve().parents[1]
STUDIES = "paper", "baselines", "routers"
SHAPES = "square", "clustered", "annulus", "galaxy", "convex", "spokes"
# A column's heading and format. Those without a format are text.
SHOWN = {
    "network": ("Network", ""),
    "router": ("Router", ""),
    "links": ("Links", ""),
    "limit": ("Limit on hops", ""),
    "n_points": ("Points", ",.0f"),
    "separation": ("s", "g"),
    "n_edges": ("Edges", ",.0f"),
    "edges_per_point": ("Edges per point", ".2f"),
    "max_degree": ("Largest degree", ",.0f"),
    "weight_over_mst": ("Lightness", ",.1f"),
    "mean_table_entries": ("Mean entries", ".1f"),
    "max_table_entries": ("Most entries", ",.0f"),
    "mean_table_bits": ("Mean table", ",.0f"),
    "max_table_bits": ("Largest table", ",.0f"),
    "address_bits": ("Address", ".0f"),
    "header_bits": ("Header", ".0f"),
    "guaranteed_stretch": ("Proven stretch", ".2f"),
    "max_stretch": ("Worst stretch", ".2f"),
    "mean_stretch": ("Mean stretch", ".2f"),
    "spanning_ratio": ("Spanning ratio", ".2f"),
    "lower_bound": ("1 + 4/s", ".2f"),
    "max_hops": ("Most hops", ",.0f"),
    "mean_hops": ("Mean hops", ".1f"),
    "max_load": ("Largest load", ".0%"),
    "delivery_rate": ("Delivered", ".1%"),
}
SIZE = "edges_per_point max_degree"
ENTRIES = "mean_table_entries max_table_entries"
BITS = "mean_table_bits max_table_bits address_bits header_bits"
COMPARED = f"network {SIZE} weight_over_mst max_stretch mean_stretch max_hops max_load"


def tables(paper, baselines, routers):
    """The Markdown for each `<!-- table: NAME -->` of results.md."""
    example = [
        row | {"lower_bound": 1 + 4 / row["separation"]}
        for row in _where(paper, dataset="lower-bound")
        if row["separation"] in (6, 14, 30)
    ]
    main = [row for row in _where(baselines) if row["stretch"] in (2, None) and row["router"] != "greedy"]
    overlay = _named(main, "overlay", "planned", "planned, capped", "relay", "relay, limited", "hubs", "greedy links")
    growing = "greedy links", "relay", "default"
    return {
        "machine": "Measured with {versions}.".format(**baselines[0]),
        "uniform": _table(_where(main, dataset="uniform"), COMPARED),
        "shapes-edges": _by_shape(main, "edges_per_point"),
        "shapes-stretch": _by_shape(
            main, "max_stretch", "theta", "delaunay", "chew", "gabriel", "relative-neighbourhood"
        ),
        "shapes-hops": _by_shape(main, "max_hops"),
        "shapes-load": _by_shape(main, "max_load"),
        "manhattan": _table(_where(main, dataset="manhattan-3d"), COMPARED),
        "greedy": _table(_where(baselines, router="greedy"), "network max_stretch max_hops delivery_rate"),
        "planner": _table(overlay, f"network limit {SIZE} max_hops {ENTRIES} max_load"),
        "limits": _table(
            _named(main, "limited", "hubs", "relay", "default"), f"network limit max_hops mean_hops {SIZE} {ENTRIES}"
        ),
        "degree": _table(
            [row for name in growing for size in ("growing", "large") for row in _named(main, size, name)],
            f"network n_points {SIZE} {ENTRIES} max_hops",
        ),
        "one-graph": _table(
            _where(routers, backend="paper"), f"router {BITS} guaranteed_stretch max_stretch max_hops delivery_rate"
        ),
        "one-stretch": _table(
            _where(routers, dataset="points", separation=None),
            f"network router edges_per_point {BITS} max_stretch max_hops",
        ),
        "unit-disk": _table(
            _where(routers, dataset="unit-disk"),
            "links router edges_per_point mean_table_bits max_table_bits guaranteed_stretch max_stretch max_hops",
        ),
        "lower-bound": _table(example, "separation n_edges max_stretch spanning_ratio lower_bound", decimals=4),
    }


def with_tables(page, tables):
    """The page with each marked place filled anew."""
    for name, table in tables.items():
        start, end = f"<!-- table: {name} -->", "<!-- end -->"
        place = re.search(f"{start}.*?{end}", page, re.DOTALL)
        page = f"{page[: place.start()]}{start}\n\n{table}\n\n{end}{page[place.end() :]}"
    return page


def _where(rows, **wanted):
    return [row for row in rows if (wanted | {"status": "ok"}).items() <= row.items()]


def _named(rows, dataset, *backends):
    return [row for backend in backends for row in _where(rows, dataset=dataset, backend=backend)]


def _table(rows, columns, decimals=2):
    """A line for each setting, whose runs differ only in their seed."""
    specs = {key: SHOWN[key][1].replace(".2f", f".{decimals}f") for key in columns.split()}
    lines = [[_cell(runs, key, spec) for key, spec in specs.items()] for runs in grouped(rows, SETTING).values()]
    return _markdown([SHOWN[key][0] for key in specs], ["--:" if spec else "---" for spec in specs.values()], *lines)


def _by_shape(rows, column, *backends):
    """One figure, with a line for each backend and a column for each shape."""
    backends = backends or dict.fromkeys(row["backend"] for row in _where(rows, dataset=SHAPES[0]))
    lines = [
        [backend, *(_cell(_named(rows, shape, backend), column, SHOWN[column][1]) for shape in SHAPES)]
        for backend in backends
    ]
    return _markdown([SHOWN[column][0], *SHAPES], ["---", *["--:"] * len(SHAPES)], *lines)


def _markdown(*lines):
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _cell(runs, key, spec):
    if not runs:
        return "refused"
    row = runs[0]
    if key == "network":
        return row["backend"].partition(" + ")[0].removesuffix(", limited")
    if key in ("links", "limit"):
        return re.search(r"links=(\w+)" if key == "links" else r"max_hops=(\w+)", row["goal"])[1]
    if key == "router":
        return "`{}`".format(re.sub(r"[\d.]+$", lambda number: f"{float(number[0]):.3g}", row[key]))
    # Of a router that needs more than a table, the study has only the size of the network's tables.
    if row[key] is None or ("_table_" in key and not row["tables_suffice"]):
        return ""
    spread = spread_of(runs, key)
    least, mean, largest = (format(value, spec) for value in (spread.min, spread.mean, spread.max))
    if least == largest:
        return mean
    if COLUMNS[key].kind == "worst":
        return f"{least.rstrip('%')}\N{EN DASH}{largest}"
    return f"{mean}\N{NO-BREAK SPACE}±\N{NO-BREAK SPACE}{spread.std:{spec}}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    folder, rows = parser.parse_args().folder, {}
    for name in STUDIES:
        result = run_study(DOCS / "studies" / f"{name}.toml", folder / name, jobs=1, progress=True)
        if result.counts.keys() - {"ok", "impossible"}:
            raise SystemExit(f"Nothing is published, as some runs went wrong. See {result.report}.")
        rows[name] = result.rows
    for plot in (plot for name in rows for plot in (folder / name / "plots").glob("*.svg")):
        shutil.copyfile(plot, DOCS / "images" / plot.name)
    page = DOCS / "results.md"
    page.write_text(with_tables(page.read_text("utf-8"), tables(**rows)), "utf-8")


if __name__ == "__main__":
    main()
