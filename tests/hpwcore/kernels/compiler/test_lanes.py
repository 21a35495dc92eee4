"""Counting in vectors agrees with counting one by one."""

import numpy as np

from hpwcore.kernels import COUNTED, SPARE_BYTES, count_at_most, kernel, pointer


@kernel
def count_before(numbers, end, count, limit):
    return count_at_most(pointer(numbers, end), count, limit)


def test_only_the_numbers_asked_for_are_counted():
    end = SPARE_BYTES // 4 + COUNTED
    numbers = np.random.default_rng(0).integers(-9, 9, end + 16, np.int32)
    for count in range(1, COUNTED + 1):
        for limit in -10, -1, 0, 4, 9:
            assert count_before(numbers, end, count, limit) == (numbers[end - count : end] <= limit).sum()
