"""Files that are wrong in a known way. Those that are forged have right checksums."""

import json
import os
import pickle
import struct

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.hpw_files import join, read_file, split, write_file
from tests.support.samples.saved import all_routes, saved


def assert_refused(path, reason=None, error=hpw.FormatError):
    for read in hpw.load, hpw.open_network:
        with pytest.raises(error, match=reason) as raised:
            read(path)
        assert path.name in str(raised.value)


def test_every_truncation_and_every_altered_byte_is_refused(tmp_path):
    content = (path := saved("one point", tmp_path)).read_bytes()
    for size in range(0, len(content), 7):
        path.write_bytes(content[:size])
        assert_refused(path, "truncated")
    for at in range(len(content)):
        path.write_bytes(content[:at] + bytes([content[at] ^ 1 << at % 8]) + content[at + 1 :])
        assert_refused(path)
    path.write_bytes(content + b"\n")
    assert_refused(path, "too many")


def test_a_newer_file_says_so(tmp_path):
    content = (path := saved("plane", tmp_path)).read_bytes()
    path.write_bytes(content[:8] + struct.pack("<I", 4) + content[12:])
    assert_refused(path, "version 4 .* Upgrade hpwcore")


@pytest.mark.parametrize("content", [b"x,y\n1,2\n", pickle.dumps(np.zeros(9))], ids=["csv", "pickle"])
def test_another_kind_of_file_says_so(content, tmp_path):
    (path := tmp_path / "other").write_bytes(content)
    assert_refused(path, r"not a \.hpw file")


def test_what_is_not_a_file(tmp_path):
    assert_refused(tmp_path / "absent.hpw", "Cannot read", hpw.InputError)
    assert_refused(tmp_path, "not a regular file", hpw.InputError)
    if hasattr(os, "mkfifo"):
        os.mkfifo(tmp_path / "pipe")
        assert_refused(tmp_path / "pipe", "not a regular file", hpw.InputError)


@pytest.mark.parametrize("text", [b"[]", b"{", b"\xff", b"[" * 10**5, b'{"a":' + b"9" * 10**4 + b"}"], ids=len)
def test_metadata_that_are_no_json_object(text, tmp_path):
    (path := tmp_path / "forged.hpw").write_bytes(join(text, b""))
    assert_refused(path, "metadata")


@pytest.mark.parametrize(
    "entry",
    [{"shape": [2**40, 2]}, {"shape": [0, 2**62]}, {"shape": []}, {"offset": 8}, {"offset": 2**40}, {"dtype": "|O"}],
    ids=str,
)
def test_an_array_that_the_file_cannot_hold(entry, tmp_path):
    text, body = split((path := saved("sphere", tmp_path)).read_bytes())
    metadata = json.loads(text)
    metadata["arrays"]["data"] |= entry
    path.write_bytes(join(json.dumps(metadata).encode(), body))
    assert_refused(path, "the array 'data'")


@pytest.mark.parametrize(
    "fields", [{"hop_limit": 2**40}, {"n_points": 0}, {"n_points": 25}, {"n_edges": 1}, {"norm": None}], ids=str
)
def test_metadata_that_contradict_the_arrays(fields, tmp_path):
    metadata, arrays = read_file(path := saved("plane", tmp_path))
    write_file(path, metadata | fields, arrays)
    assert_refused(path, "damaged")


@pytest.mark.parametrize(
    ("kind", "name", "index", "value"),
    [
        *(("plane", "order", 3, value) for value in (-1, 24)),
        *(("plane", "labels", 3, value) for value in (-1, 24)),
        *(("plane", "offsets", 3, value) for value in (-1, 0, 2**40)),
        *(("plane", "up", 5, value) for value in (-2, 5, 6, 24)),
        *(("plane", "entries", (4, end), value) for end in (0, 1) for value in (-1, 24)),
        *(("plane", "coordinates", (2, 0), value) for value in (np.nan, np.inf, 1.7e308)),
        ("sphere", "coordinates", (2, 0), 3.0),
        *(("matrix", "weights", 0, value) for value in (-1.0, np.nan, np.inf)),
        *(("graph", "data_columns", 0, value) for value in (-1, 12)),
        ("graph", "data_offsets", 1, 99),
        ("graph", "data", 0, -1.0),
        ("matrix", "data", slice(None), 1.0),
        ("words", "data_offsets", 3, 4),
        ("words", "data_bytes", 0, 0xFF),
    ],
)
def test_a_forged_value_is_refused_before_it_is_used(kind, name, index, value, tmp_path):
    metadata, arrays = read_file(path := saved(kind, tmp_path))
    arrays[name][index] = value
    write_file(path, metadata, arrays)
    for read in hpw.load, hpw.open_network:
        with pytest.raises(hpw.FormatError):
            all_routes(read(path))


@pytest.mark.parametrize(
    ("name", "index", "value"),
    [("nodes", (1, 3), 24), ("nodes", (0, 3), -1), ("names_offsets", 5, 0), ("names_bytes", 0, 0x80)],
)
def test_forged_nodes_and_names_are_refused(name, index, value, tmp_path):
    metadata, arrays = read_file(path := saved("plane", tmp_path))
    arrays[name][index] = value
    write_file(path, metadata, arrays)
    with pytest.raises(hpw.FormatError, match=name):
        hpw.load(path)


def test_tables_that_send_a_message_in_circles_lose_it(tmp_path):
    metadata, arrays = read_file(path := saved(hpw.build([[0, 0], [1, 0], [100, 0]]), tmp_path))
    # Label 0 sends label 2's messages to label 1, which sends them back up.
    arrays |= {"offsets": np.int64([0, 1, 2, 2]), "entries": np.int32([[1, 2], [0, 0]]), "up": np.int32([-1, 0, -1])}
    write_file(path, metadata | {"n_edges": 1}, arrays)
    loaded, (source, _, target) = hpw.load(path), arrays["order"]
    assert hpw.open_network(path).route(source, target) == loaded.route(source, target)
    assert not loaded.route(source, target).delivered
    assert not loaded.route_many(source, target).delivered.any()
    assert not loaded.verify().ok


@pytest.mark.filterwarnings("ignore::hpwcore.RouterWarning")
@pytest.mark.parametrize(("columns", "cones"), [(1, 8), (3, 8), (2, 0), (2, 10**12)])
def test_a_forged_router_is_replaced_or_refused(columns, cones, tmp_path):
    metadata, arrays = read_file(path := saved("plane", tmp_path))
    metadata["backends"]["router"] |= {"name": "theta", "options": {"cones": cones}}
    write_file(path, metadata | {"follows": None}, arrays | {"coordinates": np.ones((24, columns))})
    if columns == 2:
        assert hpw.load(path).backends["router"].name == "heavy-path"
    else:
        with pytest.raises(hpw.BackendError):
            hpw.load(path).route(0, 1)


@pytest.mark.parametrize("name", ["this", "this:s", "../this.py"])
def test_a_file_cannot_have_a_module_imported(name, tmp_path, capsys):
    metadata, arrays = read_file(path := saved("words", tmp_path))
    for record in metadata["backends"].values():
        record |= {"name": name, "provider": name}
    write_file(path, metadata, arrays)
    assert hpw.load(path).route(0, 1).distance is None
    assert not capsys.readouterr().out  # That module prints as it is imported.
