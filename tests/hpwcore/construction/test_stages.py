import re

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.plugins.backends import POINTS, Apart, Thirds, having, taxicab

OPTIONS = {"metric": "metric", "tree": "tree", "chooser": "representatives", "builder": "wspd", "router": "router"}
UNTOUCHABLE = having(hpw.Metric, bind=lambda data: pytest.fail("work was begun"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tree": "kd-ball"}, "tree kd-ball needs coordinates.*Use the tree bisector or net-tree"),
        ({"representatives": "native"}, "needs a tree with centres.*or the tree net-tree"),
        ({"wspd": "certified", "separation": 4}, "Use a stretch; or the builder classic"),
        ({"wspd": having(Apart, needs={"separation"})}, "Use a separation; or the builder certified"),
        ({"wspd": having(Apart, needs={"cells"})}, "needs a tree with cells.*Use the builder [a-z ]*\\.$"),
        ({"tree": having(Thirds, needs={"colours"})}, "Faulty needs colours"),
        ({"tree": having(Thirds, objection=lambda stages: "it is shy.")}, "tree Faulty cannot run: it is shy"),
        ({"router": hpw.Router()}, "Give it a method forward, or path"),
    ],
)
def test_an_impossible_combination_is_refused_before_any_work(options, message):
    with pytest.raises(hpw.BackendError, match=message):
        hpw.build(POINTS, metric=UNTOUCHABLE, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"metric": "levenshtein", "tree": "quadtree"},
        {"metric": "euclidean", "tree": "kd-ball", "representatives": "native"},
        {"metric": taxicab, "tree": "bisector", "wspd": having(Apart, needs={"levels"})},
    ],
)
def test_every_remedy_works(options):
    with pytest.raises(hpw.BackendError) as refusal:
        hpw.Pipeline(**options)
    remedies = re.findall(r"the (\w+) ([^;.]+)", str(refusal.value).partition(" Use ")[2])
    assert len(remedies) == 2
    for kind, names in remedies:
        for name in names.split(" or "):
            pipeline = hpw.Pipeline(**{**options, OPTIONS[kind]: name})
            assert pipeline.stages(pipeline.metric).records[kind].name == name


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tree": Apart()}, "not a hpwcore.HierarchicalTree"),
        ({"tree": taxicab}, "not a hpwcore.HierarchicalTree"),
        ({"metric": Thirds}, "not a hpwcore.Metric"),
        ({"metric": 3}, "not a hpwcore.Metric"),
        ({"wspd": hpw.AcceptanceBuilder}, "abstract.*accept"),
    ],
)
def test_an_object_of_the_wrong_sort_is_refused(options, message):
    with pytest.raises(hpw.BackendError, match=message):
        hpw.Pipeline(**options)


def test_objects_are_recorded_with_their_plain_settings():
    records = hpw.build(POINTS, metric=taxicab, tree=Thirds, wspd=Apart(np.int64(2))).backends
    assert [records[kind] for kind in ("metric", "tree", "builder")] == [
        hpw.BackendRecord("taxicab"),
        hpw.BackendRecord("Thirds"),
        hpw.BackendRecord("Apart", {"s": 2}),
    ]
