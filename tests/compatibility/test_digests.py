"""No built-in backend's network changes unnoticed."""

import json

import pytest

from tests.compatibility.digests import RECIPES, RECORDED, digest, network

DIGESTS = json.loads(RECORDED.read_text())


@pytest.mark.parametrize("name", RECIPES)
def test_the_network_is_the_recorded_one(name):
    remedy = f"If that is meant, record it anew: python -m tests.compatibility.digests '{name}'"
    assert digest(network(name)) == DIGESTS.get(name), remedy
