"""Runs the two studies, one run at a time, and puts their plots and tables into the docs.

Usage: python docs/studies/publish.py FOLDER

FOLDER gets the full results. Give an empty one, on a quiet machine, for new timings; a used one resumes.
"""

import argparse
import re
import shutil
from pathlib import Path

from hpwcore.study import COLUMNS, run_study

DOCS = Path(__file__).resolve().parents[1]
COMPARED = {
    "edges_per_point": ".1f",
    "max_degree": ",d",
    "weight_over_mst": ",.1f",
    "max_stretch": ".2f",
    "mean_stretch": ".3f",
    "max_hops": ",d",
    "mean_hops": ".1f",
    "max_load": ".1%",
    "delivery_rate": ".1%",
}
COSTS = {"edges_per_point": ".1f", "max_hops": ",d", "build_seconds": ".3f", "peak_memory_mb": ".1f"}


def tables(paper, baselines):
    """The Markdown for each `<!-- table: NAME -->` of results.md."""

    def at_stretch_2(dataset, **wanted):
        wanted |= {"dataset": dataset, "stretch": 2, "status": "ok"}
        return [row for row in baselines if wanted.items() <= row.items()]

    example = [row for row in paper if row["dataset"] == "lower-bound" and row["separation"] in (6, 14, 30)]
    return {
        "lower-bound": _table(
            ["s", "Edges", "Worst stretch", "Spanning ratio", "1 + 4/s"],
            [
                [f"{s:g}", str(row["n_edges"]), *(f"{x:.4f}" for x in (*_ratios(row), 1 + 4 / s))]
                for row in example
                for s in [row["separation"]]
            ],
        ),
        "uniform": _comparison(at_stretch_2("uniform"), COMPARED),
        "clustered": _comparison(at_stretch_2("clustered"), COMPARED),
        "manhattan": _comparison(at_stretch_2("manhattan-3d"), COMPARED),
        "costs": _comparison(at_stretch_2("growing", n_points=4000), COSTS),
        "machine": "Measured on {machine}, with {versions}.".format(**baselines[0]),
    }


def with_tables(page, tables):
    """The page with each marked place filled anew."""
    for name, table in tables.items():
        start, end = f"<!-- table: {name} -->", "<!-- end -->"
        place = re.search(f"{start}.*?{end}", page, re.DOTALL)
        page = f"{page[: place.start()]}{start}\n\n{table}\n\n{end}{page[place.end() :]}"
    return page


def _ratios(row):
    return row["max_stretch"], row["spanning_ratio"]


def _comparison(rows, formats):
    lines = [
        [row["backend"].partition(" + ")[0], row["router"], *(format(row[key], spec) for key, spec in formats.items())]
        for row in rows
    ]
    return _table(["Network", "Router", *(COLUMNS[key].title for key in formats)], lines, text_columns=2)


def _table(headings, lines, text_columns=0):
    rule = ["---" if column < text_columns else "--:" for column in range(len(headings))]
    return "\n".join(f"| {' | '.join(line)} |" for line in [headings, rule, *lines])


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    folder, rows = parser.parse_args().folder, {}
    for name in "paper", "baselines":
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
