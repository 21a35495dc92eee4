import errno
import itertools
import os
from pathlib import Path

import pytest

import hpwcore as hpw
from tests.support.oracles.hosts import CITIES, contents, host_rows, named_network, write_hosts

EARLIER, LATER = CITIES[:3], CITIES[1:4]


@pytest.fixture
def export(tmp_path):
    hosts = write_hosts(tmp_path / "hosts.csv", host_rows())

    def to_folder(names, folder="mesh", **options):
        hpw.export_linux(named_network(names), tmp_path / folder, hosts, **options)
        return contents(tmp_path / folder)

    return to_folder


def test_a_second_export_leaves_nothing_of_the_first(export):
    export(CITIES)
    assert export(LATER) == export(LATER, "fresh")


def test_other_files_are_left_alone(export, tmp_path):
    export(EARLIER)
    others = {"ams/private.key": b"a", "fra/wg0.conf": b"b", "notes/routes": b"c", "README": b"d"}
    for name, content in others.items():
        (tmp_path / "mesh" / name).parent.mkdir(exist_ok=True)
        (tmp_path / "mesh" / name).write_bytes(content)
    assert export(LATER) == export(LATER, "fresh") | others | {"ams": None, "notes": None}


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("nyc", lambda path: path.write_text("mine")),
        ("nyc", lambda path: path.symlink_to(path.parents[1])),
        ("nyc/routes", lambda path: path.write_text("mine")),
        ("nyc/routes", lambda path: path.symlink_to("../ams/routes")),
        ("nyc/links.csv", Path.mkdir),
    ],
)
def test_nothing_is_written_over_or_through_what_is_not_ours(name, make, export, tmp_path):
    export(EARLIER)
    (tmp_path / "mesh" / name).parent.mkdir(exist_ok=True)
    make(tmp_path / "mesh" / name)
    before = contents(tmp_path)
    with pytest.raises(hpw.InputError, match=f"{name} is in the way"):
        export(LATER)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(("folder", "message"), [("hosts.csv", "not a folder"), ("no/mesh", "there is no folder")])
def test_a_bad_place_is_refused(folder, message, export):
    with pytest.raises(hpw.InputError, match=message):
        export(CITIES, folder)


@pytest.mark.parametrize("is_new", [True, False])
@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("call", ["open", "mkdir", "rename"])
def test_a_failure_at_any_step_changes_nothing(call, failure, is_new, export, tmp_path, monkeypatch):
    if not is_new:
        export(EARLIER)
        (tmp_path / "mesh" / "fra" / "mine").touch()
    before, real = contents(tmp_path), getattr(os, call)
    for steps in itertools.count():
        left = iter([True] * steps + [False])

        def failing(path, *arguments, left=left, **options):
            is_step = call != "open" or arguments[0] & os.O_CREAT
            if is_step and str(path).startswith(str(tmp_path / "mesh")) and not next(left, True):
                raise failure
            return real(path, *arguments, **options)

        with monkeypatch.context() as patch:
            patch.setattr(os, call, failing)
            try:
                hpw.export_linux(named_network(LATER), tmp_path / "mesh", tmp_path / "hosts.csv")
            except (hpw.WriteError, KeyboardInterrupt):
                pass
            else:
                break
        assert contents(tmp_path) == before
    assert steps > 3
