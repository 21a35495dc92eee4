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
from tests.support.hpw_files import join, read_file, split, write_file
from tests.support.saved import KINDS, saved

pytestmark = pytest.mark.filterwarnings("ignore::hpwcore.RouterWarning")

_WORDS = ["", "|u1", "<f2", "<f8", "<c8", "array", "sparse", "strings", "tables", "build-path", "graph", "hamming"]
_NUMBERS = [-1, 0, 1, 2, 23, 24, 64, 0.5, 2**31, 2**63 - 1, 10**400, 1e308, math.inf, math.nan]
_VALUES = st.recursive(
    st.sampled_from([None, True, *_NUMBERS, *_WORDS]),
    lambda values: st.lists(values, max_size=2) | st.dictionaries(st.sampled_from(["p", "$float"]), values),
    max_leaves=3,
)


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    return functools.cache(lambda kind: saved(kind, tmp_path_factory.mktemp("original")))


def use(path):
    with contextlib.suppress(hpw.HpwError):
        opened = hpw.open_network(path)
        opened.rows_named("twin")
        assert opened.route(opened.n_points - 1, 0).hops <= 2 * opened.n_points + 1
    with contextlib.suppress(hpw.HpwError):
        net = hpw.load(path)
        assert len(net.edges) == len(net.weights) == len(list(net.pairs)) == net.n_edges
        assert net.route_many(0, range(net.n_points)).hops.max() <= 2 * net.n_points + 1
        assert net.names is None or len(list(net.names)) == net.n_points
        net.paper_table(0)
        net.save(path)
        export_tables(net, path)
        net.route(0, net.n_points - 1)
        net.verify()
        export_edges(net, path.with_suffix(".geojson"))


def places(value):
    """Every (container, key) in a JSON value."""
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


@given(st.sampled_from(KINDS), st.data())
def test_spliced_bytes_are_refused(originals, tmp_path, kind, data):
    content = originals(kind).read_bytes()
    at, dropped = data.draw(st.integers(0, len(content))), data.draw(st.integers(0, 8))
    spliced = content[:at] + data.draw(st.binary(max_size=8)) + content[at + dropped :]
    (path := tmp_path / "spliced.hpw").write_bytes(spliced)
    with contextlib.nullcontext() if spliced == content else pytest.raises(hpw.FormatError):
        hpw.load(path)


@settings(max_examples=400)
@given(st.sampled_from(KINDS), st.data())
def test_forged_metadata(originals, tmp_path, kind, data):
    text, body = split(originals(kind).read_bytes())
    metadata = json.loads(text)
    holder, key = data.draw(st.sampled_from(list(places(metadata))))
    if data.draw(st.integers(0, 5)):
        holder[key] = data.draw(_VALUES)
    else:
        del holder[key]
    (path := tmp_path / "forged.hpw").write_bytes(join(json.dumps(metadata).encode(), body))
    use(path)


@settings(max_examples=300)
@given(st.sampled_from(KINDS), st.data())
def test_forged_arrays(originals, tmp_path, kind, data):
    metadata, arrays = read_file(originals(kind))
    for _ in range(data.draw(st.integers(1, 3))):
        flat = arrays[data.draw(st.sampled_from([name for name in arrays if arrays[name].size]))].reshape(-1)
        values = st.floats() if flat.dtype.kind == "f" else st.integers(-2, 25) | st.integers(-(2**63), 2**63 - 1)
        flat[data.draw(st.integers(0, flat.size - 1))] = np.array(data.draw(values)).astype(flat.dtype)
    write_file(path := tmp_path / "forged.hpw", metadata, arrays)
    use(path)
