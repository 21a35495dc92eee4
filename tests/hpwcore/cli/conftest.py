import pytest

from tests.support.cli import TOWNS, hpw


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty working folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def towns(here):
    """`towns.csv` and its network `towns.hpw`, in the working folder."""
    (here / "towns.csv").write_text(TOWNS)
    hpw("build", "towns.csv", "-o", "towns.hpw")
    return "towns.hpw"
