import numpy as np
import pytest

from hpwcore.study import generators
from hpwcore.testing import check_backend


@pytest.mark.parametrize("spec", [*generators.GENERATORS, "uniform:n=9,dimensions=1"])
def test_every_built_in_generator_conforms(spec):
    results = check_backend(spec, "generator")
    assert [(result.ok, result.skipped) for result in results] == [(True, False)] * 2 + [(True, spec == "lower-bound")]


@pytest.mark.parametrize(
    ("generator", "failing", "witness"),
    [
        (lambda n, seed: generators.uniform(n + 1, seed=seed), "makes_data", "17 items, not 16"),
        (lambda n, seed: None, "makes_data", "{'n': 16}"),
        (lambda n, seed, width: 0, "makes_data", "width"),
        (lambda n, seed: np.random.default_rng().random((n, 2)), "repeats", "default_rng(seed)"),
        (lambda n, seed: generators.uniform(n), "follows_seed", "Use the seed"),
    ],
)
def test_a_wrong_generator_fails_one_check(generator, failing, witness):
    (failure,) = (result for result in check_backend(generator, "generator") if not result.ok)
    assert failure.name == failing
    assert witness in failure.witness
