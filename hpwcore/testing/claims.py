"""Checks for the words that a backend `provides`, on which the core relies without a proof of its own."""

from typing import Any
from unittest import SkipTest

import attrs
import numpy as np

from hpwcore._util.execution import Run
from hpwcore.construction.declarations import provides_of
from hpwcore.errors import InputError
from hpwcore.interfaces import HierarchicalTree
from hpwcore.model.spaces import Space
from hpwcore.model.tree import Tree
from hpwcore.network import Network
from hpwcore.testing.common import require_guarantee, sound_network
from hpwcore.testing.subject import CheckFailed, Trial, run

_HOP_LIMITS = 1, 2, 4
# Each vertex is lost in turn, and all routes are followed every time.
_SURVIVORS = 12


def keeps_light_depth(trial: Trial) -> None:
    """If it provides `light-depth`, no leaf lies below more than lg n children that were not chosen."""
    _require_claim(trial, "light-depth")
    hierarchy, most = trial.after("chooses_children", Trial.label), len(trial.space).bit_length() - 1
    if (depth := hierarchy.light_depth.max()) > most:
        row = hierarchy.order[hierarchy.light_depth.argmax()]
        raise CheckFailed(f"Row {row} lies below {depth} children that were not chosen, and lg n allows {most}.")


def works_on_any_tree(trial: Trial) -> None:
    """If it provides `any-tree`, its guarantee holds on clusters that were drawn at random."""
    trial.require_thorough()
    _require_claim(trial, "any-tree")
    sound_network(trial)
    require_guarantee(trial.build(tree=_RandomTree()), "On a random tree: ")


def keeps_max_hops(trial: Trial) -> None:
    """If it provides `max_hops`, it keeps each limit or refuses it with an `InputError`, and does not refuse all."""
    trial.require_thorough()
    _require_claim(trial, "max_hops")
    sound_network(trial)
    limits = [limit for limit in (*_HOP_LIMITS, len(trial.space)) if not _refuses(trial, limit)]
    networks = [network for limit in limits if (network := _unless_refused(trial, max_hops=limit))]
    if not networks:
        raise CheckFailed(f"It refuses every limit, even {len(trial.space)} hops.")
    for network in networks:
        assert network.goal is not None
        require_guarantee(network, f"With max_hops={network.goal.max_hops}: ")


def survives_a_loss(trial: Trial) -> None:
    """If it provides `survive`, the others keep the guarantee on existing links after any one loss."""
    trial.require_thorough()
    _require_claim(trial, "survive")
    sound_network(trial)
    few = attrs.evolve(trial, data=trial.items(np.arange(min(len(trial.space), _SURVIVORS), dtype=np.int32)))
    _require_verified(few.build(survive=1), "With survive=1")


def keeps_rules(trial: Trial) -> None:
    """A planner keeps each rule that it provides, when that rule forbids the network that it would otherwise make."""
    trial.require_thorough()
    free, n = sound_network(trial), len(trial.space)
    busiest, words = int(free.degrees.argmax()), provides_of(trial.backend)
    linked = {*map(tuple, np.sort(free.edges).tolist())}
    absent = [(p, q) for p in range(n) for q in range(p + 1, n) if (p, q) not in linked]
    rules: dict[str, Any] = {
        "max_degree": {busiest: max(2, free.max_degree - 1)},
        "no_transit": [busiest],
        "required": absent[-1:],
        "forbidden": sorted(linked)[:1],
    }
    if not (claimed := [word for word in rules if word in words]):
        raise SkipTest(f"It provides none of the rules {', '.join(rules)}.")
    for word in claimed:
        # The data may leave no answer to the rule, and a search for a cap may miss one.
        if network := _unless_refused(trial, **{word: rules[word]}):
            _require_verified(network, f"With {word}={rules[word]}")
        elif word != "max_degree" and trial.space.links is None and n > 2:
            raise CheckFailed(f"It refuses {word}={rules[word]}, although any two items may be linked.")


class _RandomTree(HierarchicalTree):
    def build(self, space: Space, run: Run) -> Tree:
        random = np.random.default_rng(0)
        return Tree.from_split(space, lambda rows: random.permutation(len(rows)) % (2 + len(rows) % 2))


def _require_claim(trial: Trial, word: str) -> None:
    """Skip a backend that does not make the claim, and fail one whose other words contradict it."""
    if word in provides_of(trial.backend):
        return
    if word in trial.backend.provides and trial.kind == "builder":
        raise CheckFailed(
            f"It provides {word}, which a builder cannot do if it needs cells, levels or pivots"
            f"{', or if it does not provide via' if word == 'survive' else ''}. Leave the word out."
        )
    raise SkipTest(f"It does not provide {word}.")


def _refuses(trial: Trial, max_hops: int) -> bool:
    """Whether a builder itself refuses a limit. In a build, the core would also refuse one that it ignores."""
    if trial.kind != "builder":
        return False
    try:
        trial.stages.builder.decompose(trial.label(), attrs.evolve(trial.goal, max_hops=max_hops), run())
    except InputError:
        return True
    return False


def _unless_refused(trial: Trial, **options: Any) -> Network | None:
    """A planner may refuse a problem. An answer that breaks it is a `PluginError`, which is not caught."""
    try:
        return trial.build(**options)
    except InputError:
        if trial.kind == "builder":
            raise
    return None


def _require_verified(network: Network, setting: str) -> None:
    if (witness := network.verify(workers=1).witness) is not None:
        raise CheckFailed(f"{setting}, from row {witness.source} to row {witness.target}: {witness.reason}")


CHOOSER_CHECKS = (keeps_light_depth,)
BUILDER_CHECKS = works_on_any_tree, keeps_max_hops, survives_a_loss
PLANNER_CHECKS = keeps_rules, keeps_max_hops, survives_a_loss
