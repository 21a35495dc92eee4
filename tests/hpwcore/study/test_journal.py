import pytest

from hpwcore.study.execution.journal import Journal


@pytest.mark.parametrize(
    ("status", "timeout", "reused"),
    [
        ("ok", 99, True),
        ("violated", 10, True),
        ("impossible", 10, True),
        ("failed", 10, False),
        ("crashed", 10, False),
        ("timeout", 10, True),
        ("timeout", 11, False),
    ],
)
def test_a_run_is_repeated_only_if_it_could_end_otherwise(tmp_path, status, timeout, reused):
    figures = {"status": status, "spanning_ratio": float("inf"), "weight": 0.1 + 0.2}
    Journal(tmp_path, 10).keep("run", figures)
    assert Journal(tmp_path, timeout).recall("run") == (figures if reused else None)


@pytest.mark.parametrize(
    "content", [b"", b'{"figures": {"sta', b"[]", b"\xff", b'{"figures": {"status": "ok", "x": 1}}']
)
def test_a_damaged_entry_counts_as_missing(tmp_path, content):
    (tmp_path / "run.json").write_bytes(content)
    assert Journal(tmp_path, 10).recall("run") is None
