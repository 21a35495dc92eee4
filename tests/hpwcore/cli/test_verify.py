import attrs
import numpy as np
import pytest

import hpwcore
from tests.support.cli import hpw, refusal


@pytest.fixture
def network(here):
    network = hpwcore.build(np.random.default_rng(0).random((60, 2)))
    network.save("net.hpw")
    return network


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        ("--exhaustive --workers 1", {"exhaustive": True}),
        ("--sampled", {"exhaustive": False}),
        ("--samples 100 --seed 7", {"exhaustive": False, "samples": 100, "seed": 7}),
    ],
)
def test_the_result_is_the_librarys(network, flags, options):
    result = hpw("verify", "net.hpw", "--json", *flags.split()).json
    assert result == {**attrs.asdict(network.verify(**options)), "guarantee": attrs.asdict(network.guarantee)}
    assert result["ok"]


def test_the_text_says_how_much_was_routed(network):
    assert "3,540 messages (all ordered pairs)" in hpw("verify", "net.hpw").facts["Routed"]
    assert "a sample" in hpw("verify", "net.hpw", "--samples", 10).facts["Routed"]


def test_a_false_guarantee_fails_with_a_witness(network):
    attrs.evolve(network, guarantee=attrs.evolve(network.guarantee, stretch=1.01)).save("false.hpw")
    result = hpw("verify", "false.hpw", "--json", status=1).json
    source, target = result["witness"]["source"], result["witness"]["target"]
    assert not result["ok"]
    assert hpw("route", "false.hpw", source, target, "--json").json["stretch"] > 1.01
    facts = hpw("verify", "false.hpw", status=1).facts
    assert facts["Result"] == "FAILED"
    assert f"from row {source} to row {target}" in facts["Witness"]


@pytest.mark.parametrize("flags", ["--samples 0", "--seed -1", "--exhaustive --samples 5", "--workers 0"])
def test_bad_flags(network, flags):
    assert flags.split()[0].strip("-") in refusal("verify", "net.hpw", *flags.split())
