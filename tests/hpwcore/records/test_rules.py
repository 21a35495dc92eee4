import json

import numpy as np
import pytest

import hpwcore as hpw

NAMES = ["ams", "fra", "lon", "7", "twin", "twin"]


def test_vertices_are_names_or_rows_and_the_rules_survive_json():
    rules = hpw.Rules.of(
        6,
        NAMES,
        max_degree={None: 4, "7": 2, np.int64(0): 3},
        no_transit="lon",
        required=np.array([[1, 0], [0, 1]]),
        forbidden=[{"lon", "row:5", 4}, ["ams"]],
    )
    assert rules == hpw.Rules(4, ((0, 3), (3, 2)), (2,), ((0, 1),), ((2, 4, 5),))
    assert rules.degree_limits(6).tolist() == [3, 4, 4, 2, 4, 4]
    assert hpw.Rules.from_json(json.loads(json.dumps(rules.as_json())), 6) == rules
    assert not hpw.Rules.of(6, no_transit=[], max_degree={})


def test_rules_follow_their_rows():
    rules = hpw.Rules(4, ((0, 3), (3, 2)), (0, 2), ((0, 1), (1, 3)), ((0, 2), (1, 2, 3)))
    assert rules.moved([-1, 2, 1, 0]) == hpw.Rules(4, ((0, 2),), (1,), ((0, 2),), ((0, 1, 2),))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"no_transit": ["lom"]}, "no_transit names 'lom', but there is no such vertex. Did you mean 'lon'"),
        ({"no_transit": ["2"]}, "no such vertex"),
        ({"no_transit": [-1]}, "from 0 to 5"),
        ({"no_transit": [True, False]}, "names True"),
        ({"no_transit": [1.0]}, "names 1.0"),
        ({"no_transit": {"ams": False}}, "must be a list"),
        ({"no_transit": ["twin"]}, "rows 4 and 5"),
        ({"max_degree": 0}, "at least 1"),
        ({"max_degree": {"ams": 2.5}}, "max_degree of 'ams'"),
        ({"max_degree": {"ams": 2, 0: 3}}, "both 2 and 3"),
        ({"max_degree": 1}, "room for 3 links, and it takes 5"),
        ({"required": ["ams", "fra"]}, "pairs of two different vertices"),
        ({"required": [("ams", 0)]}, "pairs of two different vertices"),
        ({"forbidden": ["ams", "fra"]}, "pairs or groups"),
        ({"required": [(0, 1)], "forbidden": [(2, 1, 0)]}, "'ams' .* 'fra' .* both required and forbidden"),
        ({"required": [(0, 1), (0, 2)], "max_degree": {0: 1}}, "gives 'ams' .* 2 links, but max_degree allows it 1"),
    ],
)
def test_a_wrong_rule_is_refused_with_its_cause(options, cause):
    with pytest.raises(hpw.InputError, match=cause):
        hpw.Rules.of(6, NAMES, **options)
