"""Checks for a `Baseline`."""

from unittest import SkipTest

import numpy as np

from hpwcore.construction.edge_list import checked_graph
from hpwcore.interfaces import Baseline, Spanner
from hpwcore.model.links import link_lengths
from hpwcore.records.graph import Graph
from hpwcore.records.guarantee import TOLERANCE, Guarantee
from hpwcore.testing.common import sound_network
from hpwcore.testing.subject import CheckFailed, Trial, expect, run


def joins_all_rows(trial: Trial) -> None:
    """`connect` returns a `Spanner` whose edges join different rows, and leave no row cut off."""
    trial.once(_connect)


def keeps_to_links(trial: Trial) -> None:
    """If it provides `links`, it joins only the pairs that a graph's edges join."""
    if "links" not in trial.backend.provides:
        raise SkipTest("It does not provide links.")
    if trial.space.links is None:
        raise SkipTest("The sample is no graph.")
    edges = trial.after("joins_all_rows", _connect).edges()
    if len(strays := edges[np.isnan(link_lengths(trial.space.links, edges[:, 0], edges[:, 1]))]):
        raise CheckFailed("It joined rows {} and {}, which the graph does not link.".format(*strays[0]))


def meets_the_stretch(trial: Trial) -> None:
    """If its `for_stretch` accepts a stretch, it proves that one or a smaller one."""
    asked = trial.pipeline.stretch
    if asked is None or type(trial.backend).for_stretch is Baseline.for_stretch:
        raise SkipTest("It takes no stretch, or none as small as the samples ask for.")
    proven = sound_network(trial).guarantee.stretch
    if proven is None or proven > asked * (1 + TOLERANCE):
        found = "none" if proven is None else f"{proven:g}"
        raise CheckFailed(f"It accepts the stretch {asked:g}, and proves {found}. Meet it, or raise BackendError.")


def _connect(trial: Trial) -> Graph:
    from scipy.sparse.csgraph import connected_components

    spanner = expect(trial.backend.connect(trial.space, run()), Spanner, "connect")
    if not isinstance(spanner.guarantee, Guarantee):
        raise CheckFailed(f"The Spanner's guarantee is a {type(spanner.guarantee).__name__}, not a hpwcore.Guarantee.")
    graph = checked_graph(spanner.edges, len(trial.space))
    if (part := connected_components(graph.to_scipy(), directed=False)[1]).any():
        raise CheckFailed(f"No path joins row 0 to row {(part != part[0]).argmax()}.")
    return graph


CHECKS = joins_all_rows, keeps_to_links, meets_the_stretch
