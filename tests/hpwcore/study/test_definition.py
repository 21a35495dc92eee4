import numpy as np
import pytest

import hpwcore as hpw
from hpwcore.study.grid.definition import describe, load_study
from tests.support.studies import MISCHIEF, mischief, small_study

UNIFORM = {"generator": "uniform", "n": 9}


def runs(study):
    return [describe(case.labels) for case in load_study(study).cases]


def ids(study):
    return [case.job.run_id for case in load_study(study).cases]


def test_every_list_is_an_axis_of_the_grid():
    backends = [{"name": "ours", "tree": ["kd-ball", "quadtree"]}]
    study = {"datasets": [UNIFORM | {"n": [9, 20]}], "backends": backends, "stretch": 3, "separation": 4}
    assert runs(study | {"seeds": range(2)}) == [
        f"ours tree={tree} {goal} on uniform n={n} seed={seed}"
        for n in (9, 20)
        for tree in ("kd-ball", "quadtree")
        for goal in ("stretch=3", "separation=4")
        for seed in (0, 1)
    ]


def test_entries_override_the_study():
    datasets = [UNIFORM | {"seeds": 7}, {"generator": "grid", "n": 9, "metric": ["manhattan", "chebyshev"]}]
    backends = [
        {"stretch": 1.5, "datasets": "grid"},
        {"baseline": "yao", "datasets": "uniform"},
        {"baseline": "theta:cones=8", "stretch": [], "datasets": "uniform"},
    ]
    assert runs({"datasets": datasets, "backends": backends, "stretch": 3, "separation": 4}) == [
        "yao stretch=3 on uniform seed=7",
        "theta:cones=8 on uniform seed=7",
        "default stretch=1.5 on grid metric=manhattan seed=0",
        "default stretch=1.5 on grid metric=chebyshev seed=0",
    ]


def test_a_dataset_is_enough():
    assert runs({"datasets": [UNIFORM]}) == ["default stretch=2 on uniform seed=0"]


def test_seed_and_separation_reach_the_backends_and_generators():
    backends = [{"representatives": "random:seed={seed}", "separation": 6}]
    (case,) = load_study({"datasets": [{"generator": "lower-bound"}], "backends": backends, "seeds": 5}).cases
    assert case.job.specs == {"representatives": "random:seed=5"}
    assert case.job.source.options == {"separation": 6}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"strech": 2}, "Unknown key 'strech'. Did you mean stretch?"),
        ({"measure": {"repeat": 2}}, "measure: Unknown key 'repeat'. Did you mean repeats?"),
        ({"measure": {"routes": 0}}, "measure: routes: It must be a whole number"),
        ({"measure": 3}, "Give a table"),
        ({"stretch": [2, 1]}, "stretch: A stretch must be a finite number above 1"),
        ({"separation": "4"}, "above 2, not '4'"),
        ({"seeds": []}, "The list is empty"),
        ({"seeds": [0.5]}, "A seed must be"),
        ({"timeout": -1}, "timeout: A time limit"),
        ({"title": 3}, "Give text in quotes"),
        ({"plugins": "absent.py"}, "There is no plugin file"),
        ({"datasets": []}, "There is no dataset"),
        ({"datasets": ["uniform"]}, "[[datasets]] number 1: Give a table"),
        ({"datasets": [{"n": 9, "generater": "uniform"}]}, "Did you mean generator?"),
        ({"datasets": [{"generator": "unifrom", "n": 9}]}, "Did you mean uniform?"),
        ({"datasets": [UNIFORM, UNIFORM | {"dimension": 3}]}, "number 2: Unknown key 'dimension'. Did you mean dim"),
        ({"datasets": [{"generator": "uniform"}]}, "needs n"),
        ({"datasets": [UNIFORM | {"n": [9, "many"]}]}, "n must be a whole number"),
        ({"datasets": [UNIFORM | {"n": []}]}, "n: The list is empty"),
        ({"datasets": [UNIFORM | {"metric": "manhatan"}]}, "Did you mean manhattan?"),
        ({"datasets": [{"name": "x"}]}, "exactly one of file, generator and data"),
        ({"datasets": [{"file": "a.csv", "generator": "grid"}]}, "exactly one of"),
        ({"datasets": [{"file": "absent.csv"}]}, "absent.csv: There is no such file"),
        ({"datasets": [{"file": "a.csv", "colums": "x,y"}]}, "Did you mean columns?"),
        ({"datasets": [{"data": [lambda: 0]}]}, "cannot be sent to the worker processes"),
        ({"datasets": [UNIFORM, UNIFORM | {"n": 8}]}, "Two [[datasets]] both give 'uniform'"),
        ({"backends": [{"tree": "quadtre"}]}, "tree: Unknown tree 'quadtre'. Did you mean quadtree?"),
        ({"backends": [{"tree": "net-tree:tua=3"}]}, "tau"),
        ({"backends": [{"routers": "greedy"}]}, "Did you mean router?"),
        ({"backends": [{"metric": "manhattan"}]}, "Move it to [[datasets]]"),
        ({"backends": [{"baseline": "yao", "tree": "quadtree"}]}, "A baseline takes no tree"),
        ({"backends": [{"datasets": ["uniforn"]}]}, "Did you mean uniform?"),
        ({"backends": [{"datasets": []}]}, "No backend has a dataset"),
        ({"backends": [{"name": "a"}, {"name": "a", "tree": "quadtree"}]}, "Two [[backends]] both give"),
        ({"plots": [{"x": "n_points"}]}, "needs x and y"),
        ({"plots": [{"x": "n_points", "y": "n_edge"}]}, "Did you mean n_edges?"),
        ({"plots": [{"x": "seed", "y": "n_edges", "name": "../up"}]}, "becomes a file's"),
        ({"plots": [{"x": "seed", "y": "n_edges", "curves": "hop-bound"}]}, 'needs x = "n_points"'),
        ({"plots": [{"x": "seed", "y": "n_edges", "log_x": "yes"}]}, "Give true or false"),
    ],
)
def test_mistakes_are_named_before_anything_runs(change, message):
    with pytest.raises(hpw.HpwError) as caught:
        load_study({"datasets": [UNIFORM]} | change)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"seeds = [0,\ntitle = 1", "not valid TOML.*line 2"), (b"\xff\xfe", "UTF-8"), (None, "cannot be read")],
)
def test_an_unreadable_study_file(tmp_path, content, message):
    if content is not None:
        (tmp_path / "study.toml").write_bytes(content)
    with pytest.raises(hpw.InputError, match=f"study.toml: .*{message}"):
        load_study(tmp_path / "study.toml")


def test_paths_start_from_the_study_file_and_readers_get_their_options(tmp_path):
    (tmp_path / "sites.csv").write_text("a,b,c\n1,2,3\n4,5,6\n")
    (tmp_path / "study.toml").write_text('[[datasets]]\nfile = "sites.csv"\ncolumns = ["c", "a"]', "utf-8-sig")
    (case,) = load_study(tmp_path / "study.toml").cases
    assert case.labels["dataset"] == "sites"
    assert case.job.source.load(case.payload, "unused").data.tolist() == [[3, 1], [6, 4]]


def test_plugins_of_a_study_stay_its_own(tmp_path):
    assert len(runs(small_study(mischief("hang")))) == 1
    assert "mischief" not in hpw.default_registry().names("chooser")
    assert len(load_study(small_study(mischief("hang")), hpw.Registry([MISCHIEF])).cases) == 1
    (tmp_path / "broken.py").write_text("import nothing_of_this_name")
    with pytest.raises(hpw.PluginError, match=r"broken: .*nothing_of_this_name"):
        load_study(small_study(plugins=[tmp_path / "broken.py"]))


def test_a_plugin_in_the_running_script_is_refused():
    plugin = type("Plugin", (), {"__module__": "__main__"})()
    with pytest.raises(hpw.InputError, match="running script"):
        load_study({"datasets": [UNIFORM]}, hpw.Registry([plugin]))


def test_whatever_can_change_a_figure_changes_the_id():
    changes = [
        {},
        {"seeds": 1},
        {"stretch": 3},
        {"separation": 3},
        {"max_edges": 99},
        {"measure": {"routes": 9}},
        {"backends": [{"tree": "quadtree"}]},
        {"datasets": [UNIFORM | {"n": 10}]},
        {"datasets": [UNIFORM | {"metric": "manhattan"}]},
        {"datasets": [{"data": np.arange(4)}]},
        {"datasets": [{"data": np.arange(5)}]},
    ]
    assert len({ids({"datasets": [UNIFORM]} | change)[0] for change in changes}) == len(changes)


def test_names_and_time_limits_leave_the_id_alone():
    renamed = {"datasets": [UNIFORM | {"name": "x"}], "backends": [{"name": "y"}], "title": "z", "timeout": 5}
    assert ids(renamed) == ids({"datasets": [UNIFORM]})


def test_an_edited_file_changes_the_ids_of_the_runs_that_use_it(tmp_path):
    plugin, points = tmp_path / "edited.py", tmp_path / "points.csv"
    plugin.write_bytes(MISCHIEF.read_bytes())
    points.write_text("x,y\n0,0\n1,1\n")
    study = small_study({}, mischief("chatter"), plugins=[plugin], datasets=[{"file": points}])
    first = ids(study)
    assert ids(study) == first
    plugin.write_bytes(MISCHIEF.read_bytes() + b"# edited\n")
    second = ids(study)
    assert (second[0] == first[0], second[1] == first[1]) == (True, False)
    points.write_text("x,y\n0,0\n1,2\n")
    assert not set(ids(study)) & set(second)


def test_hops_links_and_losses_are_axes_too():
    backends = [
        {"wspd": "relay", "max_hops": [3, "none"], "stretch": 2},
        {"name": "mesh", "links": ["given", "greedy"], "survive": 1},
    ]
    study = {"datasets": [UNIFORM], "backends": backends, "stretch": 3, "separation": 4}
    assert [run.removesuffix(" on uniform seed=0") for run in runs(study)] == [
        "relay + max_hops=3 stretch=2",
        "relay + max_hops=none stretch=2",
        "mesh links=given stretch=3",
        "mesh links=greedy stretch=3",
    ]
    goals = [(case.job.goal.max_hops, case.job.goal.links, case.job.goal.survive) for case in load_study(study).cases]
    assert goals == [(3, "any", 0), (None, "any", 0), (None, "given", 1), (None, "greedy", 1)]


def test_rules_are_axes_and_pick_the_planner():
    backends = [
        {"name": "cap", "max_degree": [4, "none", {"a": 2, "*": 5}], "max_hops": 3, "no_transit": ["a", 1]},
        {"name": "ends", "no_transit": [[], np.arange(30)], "required": [["a", "b"], [0, 1]]},
        {"required": [[], [["a", "b"], [0, 1]]]},
    ]
    study = {"datasets": [UNIFORM], "backends": backends, "stretch": 3, "separation": 4}
    assert [run.removesuffix(" stretch=3 on uniform seed=0")[:26] for run in runs(study)] == [
        *("cap max_degree=4", "cap max_degree=none", "cap max_degree=a:2,*:5"),
        *("ends no_transit=none", "ends no_transit=30-entries", "required=none", "required=a-b,0-1"),
    ]
    jobs = [case.job for case in load_study(study).cases]
    assert ({job.goal.links for job in jobs}, len({job.run_id for job in jobs})) == ({"planned"}, 7)
    assert jobs[2].rules == {"max_degree": {"a": 2, None: 5}, "no_transit": ["a", 1]}
    assert jobs[3].rules == {"no_transit": [], "required": [["a", "b"], [0, 1]]}


@pytest.mark.parametrize(
    ("backend", "message"),
    [
        ({"max_degree": 0}, "max_degree: A cap must be"),
        ({"no_transit": [0.5]}, "neither a name nor a row"),
        ({"required": [0, 1]}, "required: Each inner list needs two"),
        ({"required": "a"}, "required: 'a' is not a list"),
        ({"max_degree": 3, "links": "greedy"}, "only a planner keeps rules"),
        ({"max_degree": 3, "wspd": "relay"}, "wspd does not apply to planned links"),
        ({"max_hops": 3, "links": "given"}, 'Use links="planned"'),
        ({"baseline": "theta", "no_transit": 3}, "A baseline takes no no_transit"),
        ({"max_hops": 0}, "max_hops: .*whole number"),
        ({"links": "gven"}, "Did you mean given"),
        ({"survive": 2}, "survive: Give 0 or 1"),
        ({"links": "given", "tree": "kd-ball"}, "Given links take no tree"),
        ({"baseline": "theta", "max_hops": 3}, "A baseline takes no max_hops"),
    ],
)
def test_bad_hops_and_links_are_refused(backend, message):
    with pytest.raises(hpw.InputError, match=message):
        load_study({"datasets": [UNIFORM], "backends": [backend]})
