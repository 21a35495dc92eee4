import gc
import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Each worker has one core. And a worker would soon replace every kernel by a specialised form, each of which takes
# seconds to compile; test_digests.py shows that both forms agree.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("HPW_FORMS", "general")

# Last, so that an installed wheel is tested in place of the checkout. Worker processes find `tests` this way.
sys.path.append(str(Path(__file__).parents[1]))

# The longest files start first, so that the workers end together. Those that mostly wait, for daemons, browsers or
# other processes, take turns with those that compute.
FIRST = ["healing", "combinations", "updating", "page", "right_backends", "survival", "cluster", "routes", "examples"]
FIRST += ["guarantee", "packets", "mutations", "runner", "digests", "studies", "rehearsals"]
# This one compiles a kernel that `test_parts` needs too, and would otherwise compile at the same time.
FIRST += ["quick_tuning"]

# Seeded, and without a deadline: the first example may have to compile a kernel.
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """The folder of public data files, which are not part of the project."""
    folder = Path(os.environ.get("HPW_TEST_DATA") or Path(__file__).parents[2] / "shared" / "data")
    if not folder.is_dir():
        pytest.skip("the public data files are absent: set HPW_TEST_DATA to their folder")
    return folder


def pytest_collection_finish():
    # Thousands of tests and their imports live to the end, and the collector would walk them again and again.
    gc.freeze()


def pytest_collection_modifyitems(items):
    turn = {f"test_{name}": place for place, name in enumerate(FIRST)}
    items.sort(key=lambda item: turn.get(item.path.stem, len(turn)))
