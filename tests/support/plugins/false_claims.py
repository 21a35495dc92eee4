"""Backends that claim what they cannot do, each with the check that must fail and a pattern of its witness."""

import itertools

import attrs
import numpy as np

import hpwcore as hpw
from hpwplugins.builders.relay.builder import Relay
from tests.support.plugins.backends import Siblings, Smallest, Strongest, having

CAPACITY = np.random.default_rng(0).random(300)


class Revising(hpw.WSPDBuilder):
    """A right builder of via tables, but for what `spoil` does to the goal or to the result of its `revise`."""

    needs = frozenset({"stretch"})
    provides = frozenset({"via", "any-tree", "survive"})

    def __init__(self, goal=lambda goal: goal, result=lambda result, goal: result):
        self.goal, self.result = goal, result

    def decompose(self, hierarchy, goal, run):
        return Relay().decompose(hierarchy, goal, run)

    def revise(self, hierarchy, goal, precedent, run):
        return self.result(Relay().revise(hierarchy, self.goal(goal), precedent, run), goal)


def lax(goal):
    return attrs.evolve(goal, stretch=9)


def boasting(relays, goal):
    return attrs.evolve(relays, guarantee=attrs.evolve(relays.guarantee, stretch=goal.stretch, spanning=goal.stretch))


def restless():
    """Each revision keeps the stretch, but over other links than the one before."""
    calls = itertools.count()
    return Revising(goal=lambda goal: attrs.evolve(goal, stretch=1 + (goal.stretch - 1) * 0.9 ** next(calls)))


def ignoring_hops(stated):
    def decompose(hierarchy, goal, run):
        relays = Relay().decompose(hierarchy, attrs.evolve(goal, max_hops=None), run)
        hops = (stated and goal.max_hops) or relays.guarantee.hops
        return attrs.evolve(relays, guarantee=attrs.evolve(relays.guarantee, hops=hops))

    return having(hpw.WSPDBuilder, decompose=decompose, needs={"stretch"}, provides={"via", "max_hops"})


class TrustingBoxes(hpw.WSPDBuilder):
    """Right only while the boxes of siblings do not overlap."""

    needs = frozenset({"stretch", "coordinates"})
    provides = frozenset({"via", "any-tree"})

    def decompose(self, hierarchy, goal, run):
        lower, upper = (corner[hierarchy.source] for corner in hierarchy.tree.boxes())
        a, b = [*hierarchy.children(0), 0, 0][:2]
        overlap = a != b and (np.maximum(lower[a], lower[b]) < np.minimum(upper[a], upper[b])).all()
        return boasting(Relay().decompose(hierarchy, lax(goal) if overlap else goal, run), goal)


class ChangingItself(Strongest):
    def for_rows(self, rows):
        self.capacity = self.capacity[rows]
        return self


def complete(space, run):
    return hpw.Spanner(list(itertools.combinations(range(len(space)), 2)), hpw.Guarantee(1, 1))


def chain(space, *rest, stretch=None):
    return hpw.Spanner(list(itertools.pairwise(range(len(space)))), hpw.Guarantee(stretch, stretch))


class AcceptingAnyStretch(hpw.Baseline):
    connect = staticmethod(chain)

    def for_stretch(self, stretch):
        return self


class Direct(hpw.Planner):
    """Links every two vertices, whatever the rules say."""

    def plan(self, problem, run):
        rows = np.arange(len(problem))
        return hpw.Routing(list(itertools.combinations(rows, 2)), np.repeat(rows[:, None], len(rows), axis=1))


def planner_ignoring(word, **changes):
    """The built-in planner, on a problem without one of its demands."""

    def plan(problem, run):
        inner = hpw.default_registry().create("planner", "local-search:effort=0")[0]
        return inner.plan(attrs.evolve(problem, **{key: make(problem) for key, make in changes.items()}), run)

    return having(hpw.Planner, plan=plan, provides={word})


class Pairs(hpw.Reader):
    """A right reader of two numbers a line."""

    extensions = (".pairs",)

    def sample_data(self):
        return b"0 0\n3 4\n5 1\n"

    def read(self, source, options):
        options.refuse_columns("A file of pairs")
        try:
            return hpw.points_dataset(numbers(source), origin="pairs")
        except ValueError as error:
            raise hpw.InputError(f"This is not two numbers a line: {error}") from error


def numbers(source):
    return np.array(source.text.split(), float).reshape(-1, 2)


def careless(source, options):
    return hpw.Dataset(numbers(source))


FALSE_CLAIMS = [
    (Revising(goal=lambda goal: 1 / 0), "keeps_guarantee_in_updates", "ZeroDivisionError"),
    (Revising(lax, boasting), "keeps_guarantee_in_updates", "After some items left: The route from row"),
    (Revising(lax), "keeps_guarantee_in_updates", "an update to the same items proves only stretch 9"),
    (Strongest(CAPACITY), "follows_its_rows", "reads capacity by row"),
    (ChangingItself(CAPACITY), "follows_its_rows", "for_rows changed the backend"),
    (having(Smallest, choose=Smallest().choose, provides={"light-depth"}), "keeps_light_depth", "lg n allows 5"),
    (TrustingBoxes(), "works_on_any_tree", "On a random tree: The route from row"),
    (ignoring_hops(stated=False), "keeps_max_hops", "more than max_hops=1"),
    (ignoring_hops(stated=True), "keeps_max_hops", "With max_hops=1: The "),
    (having(Siblings, provides={"survive"}), "survives_a_loss", "if it does not provide via"),
    (Revising(lax, boasting), "survives_a_loss", r"With survive=1, from row \d+ to row \d+: without row"),
    (restless(), "survives_a_loss", "needs a link from row"),
    (having(hpw.Baseline, connect=lambda space, run: [(0, 1)]), "joins_all_rows", "must return a hpwcore.Spanner"),
    (having(hpw.Baseline, connect=lambda space, run: hpw.Spanner([(0, 1)])), "joins_all_rows", "row 0 to row 2"),
    (having(hpw.Baseline, connect=complete, provides={"links"}), "keeps_to_links", "joined rows 0 and 2"),
    (AcceptingAnyStretch(), "meets_the_stretch", "accepts the stretch 1.5, and proves none"),
    (having(hpw.Baseline, connect=lambda *given: chain(*given, stretch=2)), "keeps_guarantee", "route from row"),
    (
        having(hpw.Baseline, connect=complete, reconnect=lambda *given: chain(*given, stretch=1)),
        "keeps_guarantee_in_updates",
        "After some items left",
    ),
    (having(Direct, provides={"max_degree"}), "keeps_rules", "more links than max_degree"),
    (having(Direct, provides={"forbidden"}), "keeps_rules", "which is not allowed"),
    (planner_ignoring("no_transit", transit=lambda p: p.transit | True), "keeps_rules", "may not forward"),
    (planner_ignoring("required", required=lambda p: p.required[:0]), "keeps_rules", "left out the required link"),
    (planner_ignoring("max_hops", max_hops=lambda p: None), "keeps_max_hops", "more hops than max_hops"),
    (planner_ignoring("survive", survive=lambda p: 0), "survives_a_loss", "With survive=1"),
    (having(Pairs, extensions=".pairs"), "declares_its_format", "tuple of texts"),
    (having(Pairs, signatures=(b"",)), "declares_its_format", "none of them empty"),
    (having(Pairs, recognize=lambda source: hpw.Match.LIKELY), "leaves_other_files_alone", "claims an empty file"),
    (having(Pairs, recognize=lambda source: source.content[0] == 9), "leaves_other_files_alone", "IndexError"),
    (having(Pairs, read=lambda source, options: numbers(source)), "reads_its_sample", "must return a hpwcore.Dataset"),
    (having(Pairs, read=lambda source, options: hpw.Dataset(numbers(source), ["a"])), "reads_its_sample", "1 names"),
    (having(Pairs, read=careless), "refuses_damaged_files", "it raised ValueError"),
    (having(Pairs, read=careless), "heeds_columns", "It ignores columns"),
    (having(Pairs, table=numbers), "holds_a_table", "must return a hpwcore.Table"),
]
