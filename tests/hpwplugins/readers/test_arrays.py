import zipfile

import numpy as np
import pytest
from scipy import sparse

from tests.support.samples.files import MATRIX, NAMES, POINTS, assert_data, edges_of, flags_in, read, refusal, written


@pytest.mark.parametrize("dtype", ["f8", ">f8", "f4", "f2"])
@pytest.mark.parametrize("order", "CF")
def test_points_of_any_type_and_order(dtype, order):
    assert_data(read(written(np.save, np.array(POINTS, dtype, order=order))), POINTS)


def test_whole_numbers_are_coordinates():
    rows = [[0, 1, 5], [1, 2, 6], [2, 3, 7], [3, 4, 8]]
    assert_data(read(written(np.save, rows)), rows)
    assert edges_of(read(written(np.save, rows), format="edges"))["2", "3"] == 7


def test_other_contents():
    assert_data(read(written(np.save, [3, 1, 2])), [[3], [1], [2]])
    assert_data(read(written(np.save, MATRIX)), MATRIX, "precomputed")
    assert read(written(np.save, NAMES)).data == NAMES
    records = np.array([(100, 2, "A")], [("lon", "f4"), ("lat", "i2"), ("name", "U3")])
    assert_data(read(written(np.save, records)), [[2, 100]], "haversine", ["A"])


def test_archives():
    assert_data(read(written(np.savez_compressed, POINTS)), POINTS)
    assert_data(read(written(np.savez, y=[1, 2], x=[3, 4])), [[3, 1], [4, 2]])
    assert_data(read(written(np.savez, names=NAMES, points=POINTS)), POINTS, names=NAMES)
    assert_data(read(written(np.savez, names=NAMES, distances=MATRIX)), MATRIX, "precomputed", NAMES)


def test_several_arrays_need_a_choice():
    content = written(np.savez, train=POINTS, test=MATRIX)
    assert_data(read(content, **flags_in(refusal(content))[0]), POINTS)
    assert "holds: train, test" in refusal(content, format="npy:array=other")


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "bsr", "dia"])
def test_a_sparse_matrix_is_a_graph(layout):
    graph = sparse.coo_array(([1.5, 2], ([0, 1], [1, 2])), shape=(3, 3)).asformat(layout)
    assert edges_of(read(written(sparse.save_npz, graph))) == {(0, 1): 1.5, (1, 2): 2}


@pytest.mark.parametrize(("indices", "indptr"), [([7], [0, 1, 1]), ([-1], [0, 1, 1]), ([1], [0, 900, 1])])
def test_sparse_indices_are_checked_before_use(indices, indptr):
    content = written(np.savez, format="csr", shape=[2, 2], data=[1.0], indices=indices, indptr=indptr)
    assert "not a whole SciPy sparse matrix" in refusal(content)


@pytest.mark.parametrize(
    ("array", "cause"),
    [
        (np.array([{}, 1], object), "could run code"),
        (np.zeros((2, 2, 2)), "shape (2, 2, 2)"),
        (np.zeros((0, 2)), "shape (0, 2)"),
        (np.array([[1j, 2]]), "complex128"),
        (np.array([[1, 2], [3, np.inf]]), "row 1"),
    ],
)
def test_arrays_that_are_no_items(array, cause):
    assert cause in refusal(written(np.save, array))


def test_a_declared_size_is_not_allocated():
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**12, 2)}
    assert "only 0 follow" in refusal(written(np.lib.format.write_array_header_1_0, header))


def test_an_archive_that_unpacks_beyond_its_size():
    def write(stream):
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("a.npy", bytes(65 << 20))

    assert "unpack to more than the limit" in refusal(written(write))
