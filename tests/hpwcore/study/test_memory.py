import time
from unittest import mock

import numpy as np
import pytest

from hpwcore.study.execution import memory


@pytest.mark.parametrize("sampled", [False, True])
def test_the_peak_is_that_of_the_block_alone(monkeypatch, sampled):
    monkeypatch.setattr("gc.freeze", mock.Mock())
    if sampled:
        monkeypatch.setattr(memory, "_reset_peak", lambda: False)
    for megabytes in 80, 20:
        with memory.PeakMemory() as peak:
            held = np.ones(megabytes * 10**6, np.uint8)
            time.sleep(0.3)
            del held
        assert peak.bytes / 1e6 == pytest.approx(megabytes, abs=8)
