"""Whatever happens to a file, the outcome is a sound result or an error that blames the file."""

import io
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpwcore as hpw
from tests.support.samples.files import read, written
from tests.support.samples.formats import FORMATS, sample

TOKENS = [bytes([byte]) for byte in b"\0\xff\n\r\t ,;\"#-.09e:{}[]'"]
TOKENS += [b"", b"nan", b"1e999", b"9" * 19, b"null", "²".encode(), "\u2028".encode()]
EDITS = st.lists(
    st.tuples(st.integers(0, 9999), st.sampled_from([0, 0, 1, 1, 2, 8, 10**6]), st.sampled_from(TOKENS) | st.binary()),
    min_size=1,
    max_size=4,
)
FLAGS = st.sampled_from(
    [{}] * 8
    + [{"format": shape} for shape in ("points", "matrix", "edges", "words")]
    + [{"columns": "0,1"}, {"name_column": 0}, {"symmetrize": "min"}, {"metric": "haversine"}]
)

pytestmark = pytest.mark.filterwarnings("error", "ignore:Lengths are from")  # an edge may lose its weight


def mutated(content, edits):
    for place, length, new in edits:
        at = place * 7919 % (len(content) + 1)
        content = content[:at] + new + content[at + length :]
    return content


def check(content, form, flags):
    try:
        dataset = read(content, f"data{FORMATS[form].extension}", **flags)
    except hpw.InputError:  # not PluginError, which would mean that a reader crashed
        return
    words = dataset.metric == "levenshtein"
    size = len(dataset.data) if words else dataset.data.shape[0]
    assert size == len(dataset.names or range(size)) > 0
    if dataset.metric == "precomputed" and np.isnan(dataset.data).any():  # a gap, which is counted
        assert not np.isinf(dataset.data).any()
        assert "with no distance" in dataset.description
    else:
        assert all(dataset.data) if words else np.isfinite(dataset.data.max())


@pytest.mark.parametrize("form", FORMATS)
@settings(max_examples=40)
@given(EDITS, FLAGS)
def test_a_mutated_file(form, edits, flags):
    check(mutated(sample(form), edits), form, flags)


@pytest.mark.parametrize("form", ["xlsx", "npz", "sparse", "shapefile", "kmz"])
@settings(max_examples=40)
@given(st.integers(0, 99), EDITS)
def test_a_mutated_member_of_a_sound_archive(form, member, edits):
    def repack(stream):
        with zipfile.ZipFile(io.BytesIO(sample(form))) as old, zipfile.ZipFile(stream, "w") as new:
            names = old.namelist()
            for name in names:
                new.writestr(name, mutated(old.read(name), edits if name == names[member % len(names)] else []))

    check(written(repack), form, {})
