"""A small file may not take much memory, whether it is read or refused."""

import gzip
import subprocess
import sys

import numpy as np
import pyarrow as pa
import pytest

from tests.support.samples.files import parquet, refusal
from tests.support.samples.writers import kml, zipped

# The peak that getrusage reports is inherited from the parent, and this one is not.
PEAK = """import re, sys, hpwcore
print(hpwcore.read(sys.argv[1]).data.shape, re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])"""


def constant_lists(rows, width):
    one = pa.FixedSizeListArray.from_arrays(pa.array(np.ones(1000 * width, np.float32)), width)
    # Pages of version 2, pyarrow's default since 27, leave the lists' structure uncompressed, so they barely swell.
    return parquet({"e": pa.chunked_array([one] * (rows // 1000))}, compression="zstd", data_page_version="1.0")


def cities(n):
    header = f"DIMENSION: {n}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
    return gzip.compress(header.encode() + b"17\n" * n**2, 1)


@pytest.mark.skipif(sys.platform != "linux", reason="the peak is read from /proc")
@pytest.mark.parametrize(("write", "shape"), [(constant_lists, (84_000, 384)), (lambda n, _: cities(n), (2000, 2000))])
def test_the_peak_stays_under_400_megabytes(tmp_path, write, shape):
    (tmp_path / "a").write_bytes(write(*shape))
    done = subprocess.run([sys.executable, "-c", PEAK, tmp_path / "a"], capture_output=True, text=True, check=True)
    found, _, kibibytes = done.stdout.rpartition(" ")
    assert found == str(shape)
    assert int(kibibytes) * 1024 <= 400e6


@pytest.mark.parametrize(
    "write",
    [
        lambda: constant_lists(90_000, 384),
        lambda: gzip.compress(b"[" + b"[0,0]," * 10**6 + b"[0,0]]"),
        lambda: gzip.compress(b"graph [" + b" node [ id 1 ]" * 10**6),
        lambda: gzip.compress(b"p edge 2 2000000\n" + b"e 1 2\n" * 2 * 10**6),
        lambda: zipped({"doc.kml": kml("<a/>" * 10**6)}),
    ],
    ids=["Parquet", "JSON", "GML", "DIMACS", "KMZ"],
)
def test_what_would_swell_further_is_refused(write):
    assert "unpack to more than the limit" in refusal(write())
