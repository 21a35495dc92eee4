import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.distances import hamming, levenshtein
from tests.support.oracles.oracle import audit

WORDS = ["", "a", "A", "kitten", "sitting", "naïve", "naive", "日本語", "日本", "🙂", "a\0", "kitten", " "]


def test_strings_are_compared_by_edit_distance_without_being_told():
    net = hpw.build(WORDS)
    assert net.backends["metric"].name == "levenshtein"
    audit(net, levenshtein(WORDS))


def test_an_array_of_strings_will_do():
    assert hpw.build(np.array(["kitten", "sitting"]), metric="levenshtein").weights.tolist() == [3]


@pytest.mark.parametrize(
    "rows",
    [
        [[-1, -2, 0.5], [-2, -1, 0.5], [-1, -1, 2**61], [-1, -2, 0.25], [0.0, 1, 1], [-0.0, 1, 1]],
        np.eye(5) > 0,
        [[2**60], [2**60 + 1]],
    ],
)
def test_hamming_counts_the_numbers_that_differ(rows):
    audit(hpw.build(rows, metric="hamming"), hamming(rows))


@pytest.mark.parametrize(
    ("data", "metric", "message"),
    [
        (["ab", "abc"], "hamming", "row 1 has 3 characters.*levenshtein"),
        (["ab", None], "levenshtein", "row 1 is a NoneType"),
        ({"ab", "cd"}, "levenshtein", "list of strings, not a set"),
        (hpw.Dataset("word"), "levenshtein", "list of strings, not a str"),
    ],
)
def test_what_is_no_list_of_fitting_strings_is_refused(data, metric, message):
    with pytest.raises(hpw.InputError, match=message):
        hpw.build(data, metric=metric)
