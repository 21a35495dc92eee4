import multiprocessing
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.oracles.oracle import same_network

POINTS = np.random.default_rng(0).random((5000, 2))


def test_tasks_run_at_once_and_results_keep_their_order():
    meeting = threading.Barrier(3, timeout=60)
    assert hpw.Run(3).map(lambda task: (meeting.wait(), task)[1], range(9)) == list(range(9))


def test_inline_tasks_stay_on_the_callers_thread():
    assert set(hpw.Run(3, inline=True).map(lambda _: threading.get_ident(), range(5))) == {threading.get_ident()}


def test_an_error_comes_through_and_abandons_the_rest():
    run, started = hpw.Run(1), []
    with pytest.raises(ZeroDivisionError):
        run.map(lambda task: started.append(task) or 1 / (task - 2), range(100))
    assert started == [0, 1, 2]
    assert run.stop[0]


@pytest.mark.parametrize("moment", ["Building the tree", "Finding pairs", "Filling the tables"])
def test_an_interrupted_build_leaves_the_next_one_whole(moment):
    def interrupt(stage, done, total):
        if stage == moment and done:
            raise KeyboardInterrupt

    before = hpw.build(POINTS)
    with pytest.raises(KeyboardInterrupt):
        hpw.build(POINTS, progress=interrupt)
    assert same_network(before, hpw.build(POINTS))


def test_builds_from_several_threads_agree():
    with ThreadPoolExecutor(3) as threads:
        first, *others = threads.map(hpw.build, [POINTS] * 3)
    assert all(same_network(first, other) for other in others)


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="there is no fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_process_builds_after_its_parent_has():
    ours = hpw.build(POINTS)
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        assert same_network(ours, pool.submit(hpw.build, POINTS).result())
