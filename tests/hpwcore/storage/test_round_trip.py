import math
import pickle

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hpwcore as hpw
from hpwcore.storage.strings import Strings
from tests.support.samples.saved import AWKWARD_NAMES, POINTS, SELF_CONTAINED, all_routes, network, saved


@pytest.mark.parametrize("mmap", [False, True])
@pytest.mark.parametrize("kind", SELF_CONTAINED)
def test_a_loaded_network_is_the_saved_one(kind, mmap, tmp_path):
    built, loaded = network(kind), hpw.load(saved(kind, tmp_path), mmap=mmap)
    for field in "guarantee", "backends", "stats", "names", "router":
        assert getattr(loaded, field) == getattr(built, field)
    for field in "labels", "edges", "weights", "nodes":
        assert np.array_equal(getattr(loaded, field), getattr(built, field))
    assert all(loaded.table(vertex) == built.table(vertex) for vertex in range(built.n_points))
    assert all_routes(loaded) == all_routes(built)
    assert loaded.verify() == built.verify()
    # Any other layout would make numba compile each kernel again. Only a mapped file may be read-only.
    for array in (*loaded.overlay.tables, loaded.overlay.order):
        assert (array.flags.c_contiguous, array.flags.aligned, array.flags.writeable or mmap) == (True, True, True)


@pytest.mark.parametrize("kind", [*SELF_CONTAINED, "function"])
def test_saving_a_loaded_or_pickled_network_gives_the_same_bytes(kind, tmp_path):
    path = saved(kind, tmp_path)
    content = path.read_bytes()
    pickle.loads(pickle.dumps(hpw.load(path, mmap=True))).save(path)
    assert path.read_bytes() == content


@pytest.mark.parametrize("chooser", ["heavy-path", "first"])
def test_a_deep_tree(chooser, tmp_path):
    built = hpw.build(np.column_stack([0.5 ** np.arange(1000), np.zeros(1000)]), representatives=chooser)
    path = saved(built, tmp_path)
    for ends in (0, 999), (999, 0), (998, 999), (500, 3):
        assert hpw.load(path).route(*ends) == hpw.open_network(path).route(*ends) == built.route(*ends)


def test_latitudes_and_longitudes_are_kept_beside_unit_vectors(tmp_path):
    space = hpw.load(saved("sphere", tmp_path)).overlay.space
    assert np.array_equal(space.data, network("sphere").overlay.space.data)
    assert space.coordinates.shape == (24, 3)


def test_backend_records_are_whole(tmp_path):
    records = hpw.load(saved("chebyshev", tmp_path)).backends
    assert records["metric"] == hpw.BackendRecord("minkowski", {"p": math.inf}, "hpwplugins", hpw.__version__)
    assert list(records) == ["metric", "tree", "chooser", "builder", "router"]


def test_odd_options_are_saved_as_plain_values(tmp_path):
    options = {"size": np.int8(3), "cell": (0, 1.5), "flag": True, "other": range(2)}
    net = attrs.evolve(network("plane"), backends={"tree": hpw.BackendRecord("odd", options, "mine", (1, 2))})
    plain = {"size": 3, "cell": [0, 1.5], "flag": True, "other": "range(0, 2)"}
    assert hpw.load(saved(net, tmp_path)).backends == {"tree": hpw.BackendRecord("odd", plain, "mine", "(1, 2)")}


def test_metadata_past_the_limit_are_refused(tmp_path):
    net = attrs.evolve(network("plane"), guarantee=hpw.Guarantee(basis="x" * 2**24))
    with pytest.raises(hpw.InputError, match="limit"):
        saved(net, tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("mmap", [False, True])
def test_a_later_save_does_not_reach_a_loaded_network(mmap, tmp_path):
    loaded = hpw.load(saved("plane", tmp_path), mmap=mmap)
    saved("one point", tmp_path)
    assert all_routes(loaded) == all_routes(network("plane"))


def test_by_default_nothing_done_to_the_file_does(tmp_path):
    loaded = hpw.load(path := saved("plane", tmp_path))
    path.write_bytes(b"")
    assert all_routes(loaded) == all_routes(network("plane"))
    assert list(loaded.names) == AWKWARD_NAMES


def test_a_save_that_runs_out_of_room_leaves_the_earlier_network(tmp_path):
    resource = pytest.importorskip("resource")
    path, larger, limits = saved("one point", tmp_path), network("plane"), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2048, limits[1]))
    try:
        with pytest.raises(hpw.WriteError):
            larger.save(path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert list(tmp_path.iterdir()) == [path]
    assert hpw.load(path).n_points == 1


def test_names_behave_as_a_list(tmp_path):
    names = hpw.load(saved("plane", tmp_path)).names
    assert (names[-1], names[np.int32(2)], names[3:0:-2]) == ("twins", "NA", ["00501", " padded "])
    assert (names.index("twin"), names.count("twin"), len(names)) == (21, 2, len(POINTS))
    assert names != AWKWARD_NAMES[::-1]
    with pytest.raises(IndexError):
        names[24]


@given(st.lists(st.text(st.sampled_from("ab\0é😀\ud83d\ude00"), max_size=3)), st.text("ab\0é", max_size=2))
def test_any_strings_survive_and_are_found(strings, wanted):
    packed = Strings.of(strings)
    assert list(packed) == packed[:] == strings
    assert packed.find(wanted) == [row for row, string in enumerate(strings) if string == wanted]
