"""What is compiled ahead cannot fall behind the kernels. If this fails, see "Compiling ahead" in docs/kernels.md."""

import importlib
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import hpwcore as hpw
import hpwplugins
from hpwcore.warming.rehearsals import rehearsals
from tests.compatibility import digests
from tests.support.kernels import loaded_kernels


def signatures():
    return {
        (f"{kernel.__module__}.{kernel.__name__}", str(s)) for kernel in loaded_kernels() for s in kernel.signatures
    }


def every_kernel():
    for package in hpw, hpwplugins:
        folder = Path(package.__file__).parent
        for path in folder.rglob("*.py"):
            if "\n@kernel\n" in path.read_text(encoding="utf-8"):
                importlib.import_module(".".join(path.relative_to(folder.parent).with_suffix("").parts))
    return {f"{kernel.__module__}.{kernel.__name__}" for kernel in loaded_kernels()}


def survey():
    for job in rehearsals(hpw.Registry([hpwplugins], entry_points=False)).values():
        job()
    rehearsed = signatures()
    found = {}
    for name in digests.RECIPES:
        network = digests.network(name)
        found[name] = digests.digest(network)
        network.route_many([0, 1], [2, 3])
        if not network.goal or not network.goal.survive:
            network.verify()
    never_called = every_kernel() - {name for name, _ in rehearsed}
    return {"never called": sorted(never_called), "missed": sorted(signatures() - rehearsed), "digests": found}


@pytest.fixture(scope="module")
def surveyed():
    """From a process of its own, in which no other test has called a kernel."""
    # The checkout goes last on the path, so that an installed wheel is surveyed in its place.
    module = "tests.hpwcore.warming.test_rehearsals"
    script = f"import sys; sys.path.append(sys.argv[1]); from {module} import *; print(json.dumps(survey()))"
    command = [sys.executable, "-P", "-W", "ignore", "-c", script, Path(__file__).parents[3]]
    done = subprocess.run(command, env=os.environ | {"HPW_FORMS": "general"}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_every_kernel_is_rehearsed(surveyed):
    assert surveyed["never called"] == []


def test_no_built_in_network_needs_a_further_signature(surveyed):
    assert surveyed["missed"] == []


def test_general_forms_give_the_recorded_networks(surveyed):
    assert surveyed["digests"] == json.loads(digests.RECORDED.read_text())
