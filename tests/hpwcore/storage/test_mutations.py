"""Whatever is done to a file, using it gives results or an HpwError: no other exception, crash or hang."""

import contextlib
import functools
import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpwcore as hpw
from hpwcore.exports import export_edges, export_tables
from tests.support.oracles.hpw_files import join, read_file, split, write_file
from tests.support.samples.routed import REGISTRY, ROUTED, routed
from tests.support.samples.saved import KINDS, saved

pytestmark = pytest.mark.filterwarnings("ignore::hpwcore.RouterWarning")

_WORDS = ["", "|u1", "<f2", "<f8", "<c8", "array", "sparse", "strings", "tables", "build-path", "graph", "hamming"]
_NUMBERS = [-1, 0, 1, 2, 23, 24, 64, 0.5, 2**31, 2**63 - 1, 10**400, 1e308, math.inf, math.nan]
_VALUES = st.recursive(
    st.sampled_from([None, True, *_NUMBERS, *_WORDS]),
    lambda values: st.lists(values, max_size=2) | st.dictionaries(st.sampled_from(["p", "$float"]), values),
    max_leaves=3,
)


ALL_KINDS = [*KINDS, *ROUTED, "planned"]


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    return functools.cache(
        lambda kind: saved(kind if kind in KINDS else routed(kind), tmp_path_factory.mktemp("original"))
    )


def use(path):
    """Try each call apart from the others. Returns whether the file loaded."""
    allowed = functools.partial(contextlib.suppress, hpw.HpwError)
    for ask in (
        lambda opened: opened.rows_named("twin"),
        lambda opened: (opened.max_degree, opened.cut_vertices),
    ):
        with allowed():
            ask(hpw.open_network(path, registry=REGISTRY))
    with allowed():
        opened = hpw.open_network(path, registry=REGISTRY)
        assert opened.route(opened.n_points - 1, 0).hops <= 2 * opened.n_points + 1
    try:
        net = hpw.load(path, registry=REGISTRY)
    except hpw.HpwError:
        return False
    assert len(net.edges) == len(net.weights) == net.n_edges
    assert net.names is None or len(list(net.names)) == net.n_points
    assert net.overlay.has_via or len(list(net.pairs)) == net.n_edges
    for call in (
        lambda: net.paper_table(0),
        lambda: net.route(0, net.n_points - 1),
        lambda: net.save(path),
        lambda: export_tables(net, path),
        lambda: export_edges(net, path.with_suffix(".geojson")),
        lambda: net.without(0),
    ):
        with allowed():
            call()
    with allowed():
        routes = net.route_many(0, range(net.n_points))
        assert routes.hops.max() <= 2 * net.n_points + 1
        # What the verifier passes must be sound.
        if net.verify().ok:
            stretches = [net.route(0, target).stretch for target in range(net.n_points)]
            assert routes.delivered.all()
            assert max(stretches) <= (net.guarantee.stretch or math.inf) * (1 + 1e-9)
    return True


def forging(examples, least_loaded):
    """Run a forgery under Hypothesis. Enough of its files must load, or it would test only the first refusal."""

    def decorate(forge):
        def test(originals, tmp_path):
            loaded = []

            @settings(max_examples=examples)
            @given(st.sampled_from(ALL_KINDS), st.data())
            def attempt(kind, data):
                forge(originals(kind), path := tmp_path / "forged.hpw", data)
                loaded.append(use(path))

            attempt()
            assert least_loaded <= sum(loaded) < len(loaded)

        return test

    return decorate


def places(value):
    """Every (container, key) in a JSON value."""
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


@given(st.sampled_from(ALL_KINDS), st.data())
def test_spliced_bytes_are_refused(originals, tmp_path, kind, data):
    content = originals(kind).read_bytes()
    at, dropped = data.draw(st.integers(0, len(content))), data.draw(st.integers(0, 8))
    spliced = content[:at] + data.draw(st.binary(max_size=8)) + content[at + dropped :]
    (path := tmp_path / "spliced.hpw").write_bytes(spliced)
    with contextlib.nullcontext() if spliced == content else pytest.raises(hpw.FormatError):
        hpw.load(path, registry=REGISTRY)


@forging(400, least_loaded=40)
def test_forged_metadata(original, path, data):
    text, body = split(original.read_bytes())
    metadata = json.loads(text)
    holder, key = data.draw(st.sampled_from(list(places(metadata))))
    if data.draw(st.integers(0, 5)):
        holder[key] = data.draw(_VALUES)
    else:
        del holder[key]
    path.write_bytes(join(json.dumps(metadata).encode(), body))


@forging(450, least_loaded=40)
def test_forged_arrays(original, path, data):
    metadata, arrays = read_file(original)
    for _ in range(data.draw(st.integers(1, 3))):
        flat = arrays[data.draw(st.sampled_from([name for name in arrays if arrays[name].size]))].reshape(-1)
        values = st.floats() if flat.dtype.kind == "f" else st.integers(-2, 25) | st.integers(-(2**63), 2**63 - 1)
        flat[data.draw(st.integers(0, flat.size - 1))] = np.array(data.draw(values)).astype(flat.dtype)
    write_file(path, metadata, arrays)
