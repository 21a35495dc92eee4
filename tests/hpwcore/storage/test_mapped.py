import subprocess
import sys

import numpy as np
import pytest

import hpwcore as hpw
from hpwcore.storage import mapped
from tests.support.samples.saved import AWKWARD_NAMES, KINDS, PLACES, POINTS, all_routes, saved


@pytest.mark.parametrize("kind", KINDS)
def test_an_opened_file_answers_as_the_loaded_network(kind, tmp_path):
    path = saved(kind, tmp_path)
    opened, loaded = hpw.open_network(path), hpw.load(path)
    for field in "n_points", "n_edges", "guarantee", "backends", "stats", "names":
        assert getattr(opened, field) == getattr(loaded, field)
    assert all_routes(opened) == all_routes(loaded)


@pytest.mark.parametrize(
    ("points", "metric"),
    [
        *((POINTS[:12] * scale, "euclidean") for scale in (1e-200, 1e-140, 1e200)),
        *((POINTS.reshape(12, 4), f"minkowski:p={p}") for p in (1, 2, 3, 1000)),
        (np.r_[PLACES[:6], PLACES[:6] * (-1, 1) + (0, 179.99), [[90, 0], [-90, 0]]], "haversine"),
    ],
)
def test_lengths_agree_with_the_kernels_to_the_last_bit(points, metric, tmp_path):
    built = hpw.build(points, metric=metric)
    assert all_routes(hpw.open_network(saved(built, tmp_path))) == all_routes(built)


def test_rows_are_found_by_name(tmp_path):
    opened = hpw.open_network(saved("plane", tmp_path))
    for name in [*AWKWARD_NAMES, "twi", "nul", "absent"]:
        assert opened.rows_named(name) == [row for row, own in enumerate(AWKWARD_NAMES) if own == name]
    assert hpw.open_network(saved("copies", tmp_path)).rows_named("0") == []


@pytest.mark.parametrize("vertex", [-1, 24, 1.5, "0"])
def test_a_bad_vertex_is_the_callers_error(vertex, tmp_path):
    with pytest.raises(hpw.InputError, match="no vertex"):
        hpw.open_network(saved("plane", tmp_path)).route(0, vertex)


def test_in_a_large_file_only_the_blocks_on_the_way_are_checked(tmp_path, monkeypatch):
    built = hpw.build(np.random.default_rng(1).random((3000, 2)))
    content = bytearray((path := saved(built, tmp_path)).read_bytes())
    spoilt = len(built.overlay.tables.entries) // 2
    content[content.index(built.overlay.tables.entries[spoilt : spoilt + 50].tobytes())] ^= 1
    path.write_bytes(content)
    with pytest.raises(hpw.FormatError, match="checksum"):
        hpw.open_network(path)
    monkeypatch.setattr(mapped, "CHECKED_WHOLE", 0)
    opened, (near, next_to_it) = hpw.open_network(path), built.vertices[:2]
    assert opened.route(near, next_to_it) == built.route(near, next_to_it)
    with pytest.raises(hpw.FormatError, match="checksum"):
        opened.route(built.vertices[built.overlay.tables.owners()[spoilt]], near)


def test_a_route_imports_nothing_heavy(tmp_path):
    script = (
        "import sys, hpwcore; opened = hpwcore.open_network(sys.argv[1]);"
        "print(opened.route(0, *opened.rows_named('NA')).path[-1], *{'numba', 'scipy'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", script, saved("sphere", tmp_path)]).split() == [b"2"]
