"""The HTML report: one file, which loads nothing."""

import collections
from collections.abc import Callable, Iterator, Mapping, Sequence
from importlib import resources
from typing import Any

from hpwcore.errors import MissingExtraError
from hpwcore.study.columns import COLUMNS, IMPOSSIBLE, NUMERIC, OK, Row
from hpwcore.study.grid.definition import describe
from hpwcore.study.grid.plots import Plot
from hpwcore.study.writing.text import escape, number

_TRADE_OFFS = (
    ("Stretch against size", "edges_per_point", "max_stretch"),
    ("Hops against size", "edges_per_point", "max_hops"),
    ("Spanning ratio against weight", "weight_over_mst", "spanning_ratio"),
    ("Stretch against build time", "build_seconds", "max_stretch"),
)
_GROUPS = {"size": True, "routes": True, "cost": True, "status": False, "provenance": False}
# These follow a run's names in the table, so that they show without scrolling.
_HEADLINES = "edges_per_point", "max_stretch", "max_hops", "mean_hops", "mean_stretch", "max_degree"
_OPEN_DATASETS = 2
OPENING = (
    '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n<meta name="generator" content="hpw study">'
)
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:"


Draw = Callable[[Plot, Sequence[Row]], str]


def render_report(title: str, rows: Sequence[Row], drawings: Mapping[str, str], draw: Draw | MissingExtraError) -> str:
    """The page for these rows, with the study's own plots, already drawn, at the top.

    Given an error in place of `draw`, the page shows that where its plots would be.
    """
    counts = collections.Counter(row["status"] for row in rows)
    assets = resources.files(__package__)
    return "\n".join(
        [
            OPENING,
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">\n<link rel="icon" href="data:,">',
            f"<title>{escape(title)}</title>\n<style>\n{(assets / 'report.css').read_text('utf-8')}</style>\n</head>",
            f"<body>\n<h1>{escape(title)}</h1>",
            f"<p>Runs: {', '.join(f'{count:,} {escape(status)}' for status, count in counts.items())}.</p>",
            *_setbacks(rows),
            f'<h2>Plots</h2>\n<div class="plots">{"".join(drawings.values())}</div>' if drawings else "",
            *([f'<p class="setback">{escape(draw)}</p>'] if isinstance(draw, Exception) else _trade_offs(rows, draw)),
            *_table(rows),
            f"<script>\n{(assets / 'report.js').read_text('utf-8')}</script>\n</body>\n</html>\n",
        ]
    )


def _setbacks(rows: Sequence[Row]) -> Iterator[str]:
    """The runs that no plot shows as they should, by reason."""
    # Impossible runs are expected in a grid, and a line for each reason would push the plots out of sight.
    folded = len({row["reason"] for row in rows if row["status"] == IMPOSSIBLE}) > 1
    by_reason = collections.defaultdict(list)
    for row in rows:
        if folded and row["status"] == IMPOSSIBLE:
            by_reason[IMPOSSIBLE, "Open this for the reasons."].append(f"{describe(row)}: {row['reason']}")
        elif row["status"] != OK:
            by_reason[row["status"], row["reason"]].append(describe(row))
    for (status, reason), runs in by_reason.items():
        yield f'<details class="setback"><summary><b>{len(runs):,} {escape(status)}</b> {escape(reason)}</summary><ul>'
        yield from (f"<li>{escape(run)}</li>" for run in runs)
        yield "</ul></details>"


def _trade_offs(rows: Sequence[Row], draw: Draw) -> Iterator[str]:
    yield "<h2>Trade-offs</h2>"
    yield (
        "<p>Lower is better on both axes, and the grey band is the Pareto front. Over several seeds, a point shows "
        "the worst of a worst-case figure and the mean of any other. Rest the pointer on one for its run.</p>"
    )
    by_dataset = collections.defaultdict(list)
    for row in rows:
        by_dataset[f"{row['dataset']} {row['dataset_variant']}".strip()].append(row)
    for index, (dataset, runs) in enumerate(by_dataset.items()):
        yield f'<details{" open" * (index < _OPEN_DATASETS)}><summary>{escape(dataset)}</summary><div class="plots">'
        yield from (draw(Plot("", title, x, [y], pareto=True), runs) for title, x, y in _TRADE_OFFS)
        yield "</div></details>"


def _table(rows: Sequence[Row]) -> Iterator[str]:
    order = dict.fromkeys([*(name for name in COLUMNS if COLUMNS[name].group == "run"), *_HEADLINES, *COLUMNS])
    columns = [name for name in order if any(row[name] not in (None, "") for row in rows)]
    yield "<h2>Runs</h2>"
    yield '<p class="controls"><input id="filter" type="search" placeholder="Filter" aria-label="Filter">'
    for group, shown in _GROUPS.items():
        yield f'<label><input type="checkbox" value="{group}"{" checked" * shown}> {group}</label>'
    yield '<span>Click a heading to sort.</span></p>\n<div class="scroll"><table>\n<thead><tr>'
    for name in columns:
        heading = name.replace("_", "_<wbr>")
        yield f'<th class="{_classes(name)}" title="{escape(COLUMNS[name].title)}"><button>{heading}</button></th>'
    yield "</tr></thead>\n<tbody>"
    for row in rows:
        cells = "".join(_cell(name, row[name]) for name in columns)
        yield f'<tr class="{"" if row["status"] == OK else "setback"}">{cells}</tr>'
    yield "</tbody>\n</table></div>"


def _cell(name: str, value: Any) -> str:
    if value is not None and name in NUMERIC:
        return f'<td class="{_classes(name)}" data-value="{str(value).replace("inf", "Infinity")}">{number(value)}</td>'
    shown = {None: "", True: "yes", False: "no"}.get(value, value)
    # A long name wraps in its span, or it would push the figures out of sight.
    text = f"<span>{escape(shown)}</span>" if COLUMNS[name].group == "run" else escape(shown)
    return f'<td class="{_classes(name)}">{text}</td>'


def _classes(name: str) -> str:
    return COLUMNS[name].group + " number" * (name in NUMERIC)
