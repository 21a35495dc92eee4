"""Known points, matrices and graphs in many layouts read back the same, or are refused with a flag that does so."""

import contextlib
import csv
import io

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform

import hpwcore as hpw
from tests.support.samples.files import edges_of, flags_in, read

SEEDS = st.integers(0, 2**16).map(np.random.default_rng)
FORMS = st.sampled_from([",", ";", "\t", "|", " ", "markdown"])
ABOVE = st.sampled_from(["", "", "Survey results\n\n", "# exported 2024-05-01\n"])
LABELS = st.sampled_from(["Town {}", "h{}.example", "Zürich-{}", "{}"])


def written(rows, form, above="", decimal_comma=False):
    def spelt(cell):
        return str(cell).replace(".", ",") if isinstance(cell, float) and decimal_comma and form == ";" else str(cell)

    rows = [[*map(spelt, row)] for row in rows]
    if form == "markdown":
        lines = [f"| {' | '.join(row)} |\n" for row in rows]
        return "".join([above, lines[0], "|---" * len(rows[0]) + "|\n", *lines[1:]])
    stream = io.StringIO()
    csv.writer(stream, delimiter=form).writerows(rows)
    return above + stream.getvalue()


def readings(text, **options):
    """What the text is read as or, if it is refused, what each flag that the message offers makes of it."""
    try:
        return [read(text, **options)]
    except hpw.InputError as error:
        offered = flags_in(str(error))
    results = []
    for flags in offered:
        with contextlib.suppress(hpw.InputError):
            results.append(read(text, **options | flags))
    return results


def table(columns, rng, headed, shuffled):
    titles = [*rng.permutation([*columns])] if shuffled and headed else [*columns]
    return [titles] * headed + [*zip(*(columns[title] for title in titles), strict=True)]


@settings(max_examples=150)
@given(
    SEEDS,
    st.integers(2, 30),
    st.sampled_from(
        [("x", "y"), ("X (m)", "Y (m)", "Z (m)"), ("lat", "lon"), ("INTPTLAT", "INTPTLONG"), ("широта", "долгота")]
    ),
    LABELS,
    st.sets(st.sampled_from(["people", "region", "Unnamed: 0"])),
    FORMS,
    ABOVE,
    st.booleans(),
)
def test_points(rng, n, axes, label, extras, form, above, decimal_comma):
    points = rng.uniform(-80, 80, (n, len(axes))).round(4)
    names = [label.format(3 * row + 7) for row in range(n)]
    more = {"people": rng.integers(0, 9999, n), "region": rng.choice(["eu", "us"], n), "Unnamed: 0": range(n)}
    columns = {
        "name": names,
        **dict(zip(axes, points.T.tolist(), strict=True)),
        **{key: more[key] for key in sorted(extras)},
    }
    dataset = read(written(table(columns, rng, True, True), form, above, decimal_comma))
    assert (dataset.data.tolist(), dataset.names) == (points.tolist(), names)
    assert dataset.metric == ("euclidean" if axes[0][0] in "xX" else "haversine")


@settings(max_examples=300)
@given(
    SEEDS,
    st.integers(4, 9),
    st.sampled_from(["full", "noisy", "lower", "upper", "ragged", "one way"]),
    st.sampled_from(["none", "rows", "columns", "both", "shuffled", "region"]),
    LABELS,
    st.booleans(),
    FORMS,
    ABOVE,
    st.booleans(),
)
def test_matrices(rng, n, shape, labels, label, whole, form, above, decimal_comma):
    matrix = squareform((pdist(rng.uniform(0, 900, (n, 2))) + 20).round(0 if whole else 2))
    cells = matrix.astype(int if whole else float).astype(object)
    if shape == "noisy":
        np.fill_diagonal(cells, 3e-9)
    elif shape == "one way":
        cells[1, 3], cells[2, 0] = "NA", 2147483647
    elif shape != "full":
        cells[np.triu_indices(n, 1) if shape != "upper" else np.tril_indices(n, -1)] = "NA" if form == " " else ""
    labels = "both" if form == "markdown" and labels in ("none", "rows") else labels
    names = [label.format(3 * row + 7) for row in range(n)]
    order = rng.permutation(n) if labels == "shuffled" else np.arange(n)
    rows = cells[:, order].tolist()
    if shape == "ragged" and form != "markdown" and labels != "shuffled":
        rows = [row[: at + 1] for at, row in enumerate(rows)]
    corner = {"none": [], "columns": [], "region": ["host", "region"]}.get(labels, ["id"])
    rows = [[name, "eu"][: len(corner)] + row for name, row in zip(names, rows, strict=True)]
    header = [] if labels in ("none", "rows") else [corner + [names[at] for at in order]]
    text = written(header + rows, form, above, decimal_comma)
    expected = ("precomputed", matrix.tolist(), None if labels == "none" else names)
    options = {"symmetrize": "mean"} if shape == "one way" else {}
    assert expected in [(each.metric, each.data.tolist(), each.names) for each in readings(text, **options)], text


@settings(max_examples=300)
@given(
    SEEDS,
    st.integers(4, 25),
    st.sampled_from([None, ("src", "dst"), ("probe", "peer"), ("IN_FID", "NEAR_FID"), ("stop1", "stop2")]),
    LABELS,
    st.sampled_from(["{}", "{} km", "{}ms"]),
    st.sets(st.sampled_from(["loop", "unmeasured", "both ways", "shuffled"])),
    FORMS,
    ABOVE,
)
def test_graphs(rng, n, ends, label, unit, habits, form, above):
    names = [label.format(id) for id in np.sort(rng.choice(500, n, replace=False))]
    pairs = {(int(rng.integers(v)), v) for v in range(1, n)} | {(0, n - 1), (1, n - 1), (1, 2)}
    arcs = [(names[u], names[v], float(rng.integers(4, 400) / 4)) for u, v in sorted(pairs)]
    rows = [(u, v, unit.format(length)) for u, v, length in arcs]
    rows += [(v, u, length) for u, v, length in rows] * ("both ways" in habits)
    rows += [(names[1], names[1], unit.format(0))] * ("loop" in habits)
    rows += [(names[0], names[2], "null")] * ("unmeasured" in habits)
    rows = [rows[at] for at in rng.permutation(len(rows))] if "shuffled" in habits else rows
    headed = ends is not None or form == "markdown"
    columns = dict(zip([*(ends or ("from", "to")), "value"], zip(*rows, strict=True), strict=True))
    # Under unknown headers, only the order of the columns says which numbers are the ids.
    text = written(table(columns, rng, headed, label != "{}" or ends != ("probe", "peer")), form, above)
    graphs = [edges_of(each) for each in readings(text) if each.metric == "graph"]
    expected = {frozenset((u, v)): length for u, v, length in arcs}
    assert expected in [{frozenset(pair): length for pair, length in graph.items()} for graph in graphs], text
