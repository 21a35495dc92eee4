import errno
import os
import subprocess
import sys

import pytest

import hpwcore as hpw
from hpwcore._util.atomic import replacing
from hpwcore._util.scratch import scratch_path

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions, links and pipes")


@pytest.fixture
def earlier(tmp_path):
    path = tmp_path / "out.txt"
    path.write_text("earlier")
    return path


def write(path, text="later", then=None):
    with replacing(path, "w") as file:
        file.write(text)
        if then is not None:
            raise then


def assert_untouched(path):
    assert list(path.parent.iterdir()) == [path]
    assert path.read_text() == "earlier"


def test_the_file_changes_only_at_the_end(earlier):
    with replacing(earlier, "w") as file:
        file.write("é\r\n\n")
        file.flush()
        assert earlier.read_text() == "earlier"
    assert earlier.read_bytes() == b"\xc3\xa9\r\n\n"
    assert list(earlier.parent.iterdir()) == [earlier]


@pytest.mark.parametrize("error", [KeyboardInterrupt(), ValueError(), hpw.InputError()])
def test_an_error_comes_through_and_leaves_no_draft(earlier, error):
    with pytest.raises(type(error)) as raised:
        write(earlier, then=error)
    assert raised.value is error
    assert_untouched(earlier)


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_full_disk_is_reported(earlier, monkeypatch, step):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, step, full)
    with pytest.raises(hpw.WriteError, match=r"out\.txt: No space left on device\. Free some") as raised:
        write(earlier)
    assert raised.value.errno == errno.ENOSPC
    assert_untouched(earlier)


def test_a_kill_leaves_the_earlier_file(earlier):
    script = "with replacing(sys.argv[1]) as file: file.write(bytes(10**5)); print(flush=True); input()"
    command = [sys.executable, "-c", f"import sys; from hpwcore._util.atomic import replacing\n{script}", earlier]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        assert writer.stdout.readline()
        writer.kill()
    assert earlier.read_text() == "earlier"
    write(earlier)
    assert os.name != "posix" or list(earlier.parent.iterdir()) == [earlier]


def test_bad_places_name_the_remedy(tmp_path):
    for path, remedy in (tmp_path / "a" / "b", "Create its folder"), (f"{tmp_path}/new/", "not of a folder"):
        with pytest.raises(hpw.WriteError, match=remedy):
            write(path)
    with pytest.raises(hpw.WriteError):
        write(tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("path", ["", "a\0b", None, 1])
def test_only_a_path_is_taken(path):
    with pytest.raises(hpw.InputError, match="not the name of a file"):
        write(path)


def test_a_protected_file_is_not_replaced(earlier, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # Permissions do not bind a superuser.
    with pytest.raises(hpw.WriteError, match="permissions"):
        write(earlier)
    assert_untouched(earlier)


@posix
def test_permissions_are_the_earlier_files_or_the_usual(earlier):
    usual, new = earlier.stat().st_mode, earlier.with_name("n" * 255)
    earlier.chmod(0o640)
    write(earlier)
    write(new)
    assert (earlier.stat().st_mode & 0o777, new.stat().st_mode) == (0o640, usual)


@posix
def test_a_link_is_followed(earlier):
    link = earlier.with_name("link")
    link.symlink_to(earlier)
    write(link)
    assert link.is_symlink()
    assert earlier.read_text() == "later"


@posix
def test_a_pipe_is_written_to_and_stays_one(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write(pipe)
        assert reader.read() == b"later"
    assert pipe.is_fifo()


@posix
@pytest.mark.parametrize("name", ["-", "/dev/stdout", "/dev/fd/1", "link"])
@pytest.mark.parametrize("mode", ["a", "r+"])
def test_an_open_descriptor_is_written_from_where_it_stands(earlier, name, mode):
    earlier.with_name("link").symlink_to("/dev/stdout")
    script = "print(1, end='')\nwith replacing(sys.argv[1], 'w') as file: file.write('2')\nprint(3, end='')"
    command = [sys.executable, "-c", f"import sys; from hpwcore._util.atomic import replacing\n{script}", name]
    with earlier.open(mode) as log:
        log.seek(0, os.SEEK_END)
        subprocess.run(command, stdout=log, cwd=earlier.parent, check=True)
    assert earlier.read_text() == "earlier123"


@posix
def test_a_descriptor_that_is_open_for_reading_keeps_its_file(earlier):
    with earlier.open() as file, pytest.raises(hpw.WriteError, match="Open that descriptor for writing"):
        write(f"/dev/fd/{file.fileno()}")
    assert_untouched(earlier)


@pytest.mark.skipif(os.name != "posix" or os.geteuid() != 0, reason="only a superuser can give a file away")
def test_the_owner_is_the_earlier_files(earlier):
    os.chown(earlier, 1234, 5678)
    write(earlier)
    assert (earlier.stat().st_uid, earlier.stat().st_gid, earlier.read_text()) == (1234, 5678, "later")


def test_a_file_that_windows_holds_names_the_remedy(earlier, monkeypatch):
    def held(*arguments):
        error = PermissionError(errno.EACCES, "Access is denied")
        error.winerror = 5
        raise error

    monkeypatch.setattr(os, "replace", held)
    with pytest.raises(hpw.WriteError, match="open or mapped"):
        write(earlier)
    assert_untouched(earlier)


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    for variable in "HOME", "USERPROFILE":
        monkeypatch.setenv(variable, str(tmp_path))
    hpw.build([[0, 0], [1, 1]]).save("~/net.hpw")
    assert (tmp_path / "net.hpw").is_file()
    assert hpw.load("~/net.hpw").n_edges == hpw.open_network("~/net.hpw").n_edges == 1


@posix
def test_a_save_sweeps_the_drafts_of_killed_writers_and_no_others(earlier):
    dead, foreign, stale = (
        scratch_path(earlier.parent),
        *(earlier.with_name(f".hpw-0000000{k}-{'0' * 16}.tmp") for k in (1, 2)),
    )
    kept = [foreign, earlier.with_name(".hpw-mine.tmp")]
    for path in *kept, dead, stale, earlier.with_name(f".hpw-{'0' * 16}.tmp"):
        path.touch()
    os.utime(stale, (0, 0))
    with replacing(earlier, "w") as file:
        write(other := earlier.with_name("other"))
        file.write("living")
    assert set(earlier.parent.iterdir()) == {earlier, other, *kept}
    assert earlier.read_text() == "living"
