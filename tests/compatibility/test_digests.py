"""No built-in backend's network changes unnoticed."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import hpwcore as hpw
from tests.compatibility.digests import RECIPES, RECORDED, digest, network

DIGESTS = json.loads(RECORDED.read_text())


@pytest.mark.parametrize("name", RECIPES)
def test_the_network_is_the_recorded_one(name):
    remedy = f"If that is meant, record it anew: python -m tests.compatibility.digests '{name}'"
    assert digest(network(name)) == DIGESTS.get(name), remedy


def test_every_built_in_that_shapes_a_network_has_a_digest():
    used = {(kind, record.name) for name in RECIPES for kind, record in network(name).backends.items()}
    kinds, offers = {"planner", *(kind for kind, _ in used)}, hpw.default_registry().offers()
    built_in = {(offer.kind, offer.backend.name) for offer in offers if offer.provider == "hpwplugins"}
    assert [each for each in built_in - used if each[0] in kinds] == []


def test_specialised_forms_give_the_recorded_networks_too():
    """The other tests run on general forms. These two builders are the ones that users run on large inputs."""
    names = ["plane metric=euclidean", "plane wspd=relay"]
    script = (
        "import json, sys; sys.path.append(sys.argv[1]); from tests.compatibility.digests import digest, network; "
        "print(json.dumps([digest(network(name)) for name in sys.argv[2:]]))"
    )
    command = [sys.executable, "-P", "-c", script, Path(__file__).parents[2], *names]
    done = subprocess.run(command, env=os.environ | {"HPW_FORMS": "specialised"}, stdout=subprocess.PIPE, check=True)
    assert json.loads(done.stdout) == [DIGESTS[name] for name in names]
