import subprocess
import sys
from unittest import SkipTest

import attrs
import numpy as np
import pytest

import hpwcore as hpw
from hpwcore.testing import CheckFailed, check_backend, checks_for, parametrize_with_checks
from tests.support.plugins import backends, schemes
from tests.support.samples.formats import FORMATS, sample

KINDS = "metric", "tree", "chooser", "builder", "router"
NEEDS_OPTIONS = {"sklearn": "sklearn:name=mahalanobis"}
BUILT_IN = [
    (offer.kind, NEEDS_OPTIONS.get(offer.backend.name, offer.backend.name))
    for offer in hpw.default_registry().offers()
    if offer.provider == "hpwplugins" and offer.kind in KINDS
]
STRANGERS = backends.taxicab, backends.Thirds(), backends.Smallest, backends.Apart(), backends.Scanning()


@pytest.mark.parametrize(
    ("kind", "spec"),
    [*BUILT_IN, ("metric", "minkowski:p=3"), ("builder", "exact:limit=4"), ("router", "boxes:reach=2")],
)
def test_every_built_in_conforms(kind, spec):
    results = check_backend(spec, kind)
    assert [result for result in results if not result.ok] == []
    ran = {result.name for result in results if not result.skipped}
    assert ran >= {results[0].name, "keeps_guarantee", "deterministic", "pickles"}


@pytest.mark.parametrize("spec", ["path-greedy", "theta", "delaunay", "local-search:effort=0"])
def test_every_baseline_and_planner_conforms(spec):
    results = check_backend(spec, "planner" if "effort" in spec else "baseline")
    assert [result for result in results if not result.ok] == []
    assert {result.name for result in results if result.skipped} <= {"keeps_to_links", "meets_the_stretch"}


@pytest.mark.parametrize(
    ("spec", "claims"),
    [("relay", {"works_on_any_tree", "keeps_max_hops", "survives_a_loss"}), ("heavy-path", {"keeps_light_depth"})],
)
def test_what_a_built_in_claims_is_put_to_the_test(spec, claims):
    checks = [check for check in checks_for(spec, data=backends.POINTS[:12]) if check.name in claims]
    assert [(check.run().ok, check.run().skipped) for check in checks] == [(True, False)] * len(claims)


@pytest.mark.parametrize("reader", [name for name in hpw.default_registry().names("reader") if name in FORMATS])
def test_a_built_in_reader_conforms(reader, tmp_path):
    (path := tmp_path / f"sample{FORMATS[reader].extension}").write_bytes(sample(reader))
    results = check_backend(reader, "reader", data=path)
    assert [result for result in results if not result.ok or (result.skipped and result.name != "holds_a_table")] == []


def test_a_backend_that_follows_its_rows_conforms():
    assert all(
        result.ok for result in check_backend(backends.StrongestThatFollows(np.arange(40) % 7), data=backends.POINTS)
    )


@pytest.mark.parametrize("backend", STRANGERS, ids=KINDS)
def test_a_strangers_backend_conforms(backend):
    assert [result for result in check_backend(backend) if not result.ok] == []


@attrs.frozen
class Configured(schemes.Listed):
    """Its step reads a setting, a constant and a method, and it has slots."""

    nexts: object
    guarantee: hpw.Guarantee
    shift: int = 0
    SIGNS = (1, -1)

    def step(self, table, header):
        return self.look_up(table, header * self.SIGNS[0] + self.shift)

    def look_up(self, table, header):
        return super().step(table, header)


@pytest.mark.parametrize("scheme", [schemes.Listed, Configured])
def test_a_strangers_scheme_conforms(scheme):
    results = check_backend(schemes.Listing(scheme), data=backends.POINTS[:20])
    assert [result.name for result in results if result.skipped or not result.ok] == ["follows_what_it_claims"]


@parametrize_with_checks("first")
def test_checks_are_pytest_parameters(check, request):
    assert request.node.name.endswith(f"[chooser-first-{check.name}]")
    assert check.description
    check()


def test_a_name_of_two_kinds_is_checked_as_both():
    assert {check.kind for check in checks_for("heavy-path")} == {"chooser", "router"}
    assert {check.kind for check in checks_for("hpwplugins/heavy-path", "router")} == {"router"}


def test_a_check_that_does_not_apply_is_skipped_with_its_reason():
    (check,) = (check for check in checks_for("kd-ball") if check.name == "cells_hold_points")
    with pytest.raises(SkipTest):
        check()
    result = check.run()
    assert (result.ok, result.skipped, result.witness) == (True, True, "The tree has no cells of its own.")


def jaccard(a, b):
    return len(a ^ b) / len(a | b)


class Dated(hpw.Metric):
    def bind(self, data):
        return hpw.CallableSpace([item["day"] for item in data], days_between)


class DatedWithSample(Dated):
    def sample_data(self):
        return [{"day": day * day} for day in range(12)]


def days_between(a, b):
    return abs(a - b)


@pytest.mark.parametrize(
    ("metric", "data"), [(jaccard, None), (DatedWithSample(), None), (Dated(), [{"day": 1}, {"day": 5}, {"day": 6}])]
)
def test_sample_data_are_found_offered_or_given(metric, data):
    results = check_backend(metric, data=data)
    assert all(result.ok for result in results)
    assert not any(result.skipped for result in results if result.name == "triangle_inequality")


def test_no_check_passes_for_want_of_a_sample():
    for check in checks_for(Dated()):
        with pytest.raises(CheckFailed, match=r"No sample suits this metric.*sample_data"):
            check()


def test_other_kinds_take_data_too():
    seen = set()

    class Watching(backends.Thirds):
        def build(self, space, run):
            seen.add(len(space))
            return super().build(space, run)

    assert checks_for(Watching(), data=np.eye(7), metric="chebyshev")[0].run().ok
    assert seen == {7}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["kd-bal"], "Did you mean kd-ball"),
        (["csv", "metric"], "Unknown metric"),
        (["euclidean", "colour"], "no checks for the kind"),
        (["euclidean", "tree"], "Unknown tree"),
        (["minkowski:q=1"], "Bad options"),
        ([3], "not a backend"),
    ],
)
def test_what_cannot_be_checked_is_refused(arguments, message):
    with pytest.raises(hpw.BackendError, match=message):
        check_backend(*arguments)


def test_the_kit_needs_neither_pytest_nor_numba_to_list_checks():
    code = (
        "import sys, hpwcore.testing as t; t.checks_for('euclidean'); assert not {'pytest', 'numba'} & {*sys.modules}"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
