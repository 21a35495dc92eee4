"""Every combination of rules, judged by brute force: after a build, a save, each loss and an update."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpwcore as hpw
from tests.support.oracles.plans import audit_plan, has_paths, has_trees, hops_by_row, links
from tests.support.samples.plans import data_of, plan, problems


def attempt(make, wanted, survive=0):
    """The network, or None after a refusal for which the oracle sees a reason."""
    try:
        return make()
    except hpw.InputError as error:
        message = str(error)
    cases = [wanted, *map(wanted.without, range(len(wanted.lengths) * survive))]
    if "both required and forbidden" in message:
        assert any(wanted.allowed()[tuple(pair)] == np.inf for pair in wanted.required)
    elif "max_degree" in message:
        assert wanted.max_degree
    elif "no proof" in message:
        assert len(wanted.lengths) > 9 or not all(map(has_trees, cases)), message
    else:
        assert not all(map(has_paths, cases)), message
    return None


@settings(max_examples=150)
@given(wanted=problems(most=20))
def test_a_plan_keeps_every_rule_also_when_saved_and_loaded(wanted, tmp_path_factory):
    if (net := attempt(lambda: plan(wanted), wanted)) is not None:
        net.save(path := tmp_path_factory.getbasetemp() / "planned.hpw")
        loaded = hpw.load(path)
        walks, found = audit_plan(net, wanted), loaded.verify()
        audit_plan(loaded, wanted)
        assert found.ok
        assert found.max_stretch == pytest.approx(walks.max_stretch)
        assert loaded.goal.rules == net.goal.rules


@settings(max_examples=40)
@given(problems(most=11))
def test_the_rest_keep_every_rule_after_each_loss(wanted):
    if (net := attempt(lambda: plan(wanted, survive=1), wanted, survive=1)) is not None:
        audit_plan(net, wanted)
        for lost in range(net.n_points):
            rest = net.without(lost)
            audit_plan(rest, wanted.without(lost))
            assert {(a + (a >= lost), b + (b >= lost)) for a, b in links(rest)} <= links(net)
            assert rest.guarantee.hops <= net.guarantee.hops


@settings(max_examples=60)
@given(problems(), st.sampled_from([0, 0.1, 0.9]), st.sampled_from([None, 1, 1.5]), st.sampled_from([0, 0, 1]))
def test_an_update_keeps_every_rule(wanted, noise, leeway, survive):
    if (net := attempt(lambda: plan(wanted, survive=survive), wanted, survive)) is None:
        return
    factors = np.triu(np.random.default_rng(0).uniform(1 - noise, 1 + noise, wanted.lengths.shape))
    later = wanted._replace(
        lengths=wanted.lengths * np.maximum(factors, factors.T), stretch=wanted.stretch * (leeway or 1)
    )
    options = {"tolerate": later.stretch} if leeway else {}
    if (new := attempt(lambda: net.update(data_of(later), **options), later, survive)) is not None:
        audit_plan(new, later)
        if survive:
            audit_plan(new.without(1), later.without(1))
        if not noise:
            assert links(new) == links(net)
            assert np.array_equal(hops_by_row(new), hops_by_row(net))


@settings(max_examples=30)
@given(problems(), st.integers(0, 2))
def test_a_vertex_leaves_and_another_joins(wanted, row):
    if (net := attempt(lambda: plan(wanted), wanted)) is None:
        return
    fewer = wanted.without(row)
    if (rest := attempt(lambda: net.without(row), fewer)) is None:
        return
    audit_plan(rest, fewer)
    # The newcomer has no rules of its own.
    back = wanted._replace(
        max_degree={v: cap for v, cap in enumerate(wanted.caps()) if v != row},
        no_transit=[v for v in wanted.no_transit if v != row],
        required=[pair for pair in wanted.required if row not in pair],
        forbidden=[others for group in wanted.forbidden if len(others := [v for v in group if v != row]) > 1],
    )
    rows = np.insert(np.arange(rest.n_points), row, -1)
    if (whole := attempt(lambda: rest.update(data_of(back), rows=rows), back)) is not None:
        audit_plan(whole, back)


@settings(max_examples=15)
@given(problems(most=20, kinds=("points", "latencies")))
def test_the_least_cap_in_a_refusal_is_one_that_is_met(wanted):
    wanted = wanted._replace(max_degree=2, forbidden=(), required=())
    try:
        plan(wanted)
    except hpw.InputError as error:
        message = str(error)
    else:
        return
    assert "no proof" in message
    wanted = wanted._replace(max_degree=int(re.search(r"least cap that it met is (\d+)", message)[1]))
    audit_plan(plan(wanted), wanted)
