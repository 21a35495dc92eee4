"""The HTML report: one file, which loads nothing."""

import collections
from collections.abc import Callable, Iterator, Mapping, Sequence
from importlib import resources
from typing import Any

from hpwcore.errors import MissingExtraError
from hpwcore.measures import Column
from hpwcore.study.columns import IMPOSSIBLE, OK, Row, is_numeric
from hpwcore.study.grid.definition import Study, describe, name_parts
from hpwcore.study.grid.plots import Plot
from hpwcore.study.summary import SHORTFALLS, grouped, in_words, shortfalls, status_counts
from hpwcore.study.writing.charts import Chart, Charts
from hpwcore.study.writing.text import escape, number

_TRADE_OFFS = (
    ("Stretch against size", "edges_per_point", "max_stretch"),
    ("Hops against size", "edges_per_point", "max_hops"),
    ("Spanning ratio against weight", "weight_over_mst", "spanning_ratio"),
    ("Stretch against build time", "build_seconds", "max_stretch"),
)
# The first cell of a row already names its run, so the columns of that group start hidden too.
_HIDDEN_GROUPS = "run", "status", "provenance"
# These come first in the table, so that they show without scrolling.
_HEADLINES = "status", "edges_per_point", "max_stretch", "max_hops", "mean_hops", "mean_stretch", "max_degree"
_OPEN_DATASETS = 2
OPENING = (
    '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n<meta name="generator" content="hpw study">'
)
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:"


def render_report(study: Study, rows: Sequence[Row], draw: Callable[[Chart], str] | MissingExtraError) -> str:
    """The page for these rows. Given an error in place of `draw`, it shows that where its plots would be."""
    assets, title = resources.files(__package__), escape(study.title)
    return "\n".join(
        [
            OPENING,
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">\n<link rel="icon" href="data:,">',
            f"<title>{title}</title>\n<style>\n{(assets / 'report.css').read_text('utf-8')}</style>\n</head>",
            f"<body>\n<h1>{title}</h1>\n<p>Runs: {escape(in_words(status_counts(rows)))}.</p>",
            *_setbacks(rows),
            *([f'<p class="setback">{escape(draw)}</p>'] if isinstance(draw, Exception) else _plots(study, rows, draw)),
            *_table(rows, study.columns),
            f"<script>\n{(assets / 'report.js').read_text('utf-8')}</script>\n</body>\n</html>\n",
        ]
    )


def _setbacks(rows: Sequence[Row]) -> Iterator[str]:
    """The runs that went wrong or fell short, by reason."""
    # Impossible runs are expected in a grid, and a line for each reason would push the plots out of sight.
    folded = len({row["reason"] for row in rows if row["status"] == IMPOSSIBLE}) > 1
    by_reason = collections.defaultdict(list)
    for row in rows:
        if folded and row["status"] == IMPOSSIBLE:
            by_reason[IMPOSSIBLE, "Open this for the reasons."].append(f"{describe(row)}: {row['reason']}")
        elif row["status"] != OK:
            by_reason[row["status"], row["reason"]].append(describe(row))
        elif marks := _marks(row):
            by_reason["marked", f"Each breaks no guarantee, but {' and '.join(marks)}."].append(describe(row))
    for (status, reason), runs in by_reason.items():
        yield f'<details class="setback"><summary><b>{len(runs):,} {escape(status)}</b> {escape(reason)}</summary><ul>'
        yield from (f"<li>{escape(run)}</li>" for run in runs)
        yield "</ul></details>"


def _marks(row: Row) -> list[str]:
    return [SHORTFALLS[mark] for mark, applies in shortfalls(row).items() if applies]


def _plots(study: Study, rows: Sequence[Row], draw: Callable[[Chart], str]) -> Iterator[str]:
    charts = Charts(rows, study.columns)
    if study.plots:
        yield f'<h2>Plots</h2>\n<div class="plots">{"".join(draw(charts.of(plot)) for plot in study.plots)}</div>'
    yield "<h2>Trade-offs</h2>"
    yield (
        '<p class="hint">Lower is better on both axes, and the grey band joins the points that no other beats on both. '
        "Click a name or a point to pick out its line in every plot. Rest the pointer on a point to see its run.</p>"
    )
    for index, (names, runs) in enumerate(grouped(rows, ["dataset", "dataset_variant"]).items()):
        opening = "<details open>" if index < _OPEN_DATASETS else "<details>"
        yield f'{opening}<summary>{escape(" ".join(names).strip())}</summary><div class="plots">'
        yield from (draw(charts.of(Plot("", title, x, [y], pareto=True), runs)) for title, x, y in _TRADE_OFFS)
        yield "</div></details>"


def _table(rows: Sequence[Row], columns: Mapping[str, Column]) -> Iterator[str]:
    order = dict.fromkeys([*(name for name in columns if columns[name].group == "run"), *_HEADLINES, *columns])
    shown = {name: columns[name] for name in order if any(row[name] not in (None, "") for row in rows)}
    # The status always shows, whatever its group.
    classes = {
        name: ("verdict" if name == "status" else column.group) + (" number" if is_numeric(column) else "")
        for name, column in shown.items()
    }
    groups = dict.fromkeys(column.group for column in shown.values())
    hiding = (f'body:has([value="{group}"]:not(:checked)) table .{group}' for group in map(escape, groups))
    yield f"<h2>Runs</h2>\n<style>{', '.join(hiding)} {{ display: none; }}</style>"
    yield '<p class="controls"><input id="filter" type="search" placeholder="Filter" aria-label="Filter" '
    yield 'autocomplete="off" autocapitalize="off"><output id="count"></output>'
    for group in map(escape, groups):
        checked = "" if group in _HIDDEN_GROUPS else " checked"
        yield f'<label><input type="checkbox" value="{group}"{checked}> {group}</label>'
    yield '</p>\n<p class="hint">Filter by whole words and by columns, as in'
    yield "<code>kd-ball n=100 seed=3 max_hops&lt;9</code>. Click a heading to sort.</p>"
    yield '<div class="scroll" tabindex="0"><table>'
    yield "<thead><tr><th><button>run</button></th>"
    for name, column in shown.items():
        heading = escape(name).replace("_", "_<wbr>")
        yield f'<th class="{escape(classes[name])}" title="{escape(column.title)}"><button>{heading}</button></th>'
    yield "</tr></thead>\n<tbody>"
    for row in rows:
        marks = _marks(row)
        values = row | {"status": ",\n".join([row["status"], *marks])}
        cells = "".join(_cell(values[name], shown[name], classes[name]) for name in shown)
        yield f'<tr class="{"setback" if marks or row["status"] != OK else ""}">{_name_cell(row)}{cells}</tr>'
    yield "</tbody>\n</table></div>"


def _name_cell(row: Row) -> str:
    """The backend over the data, in the one column that stays in view."""
    lines = (" ".join(f"<span>{escape(word)}</span>" for word in part.split()) for part in name_parts(row))
    return f'<th scope="row">{" ".join(f"<div>{line}</div>" for line in lines)}</th>'


def _cell(value: Any, column: Column, classes: str) -> str:
    if value is not None and is_numeric(column):
        exact = str(value).replace("inf", "Infinity")
        return f'<td class="{escape(classes)}" data-value="{exact}">{number(value)}</td>'
    text = {None: "", True: "yes", False: "no"}.get(value, value)
    return f'<td class="{escape(classes)}">{escape(text)}</td>'
