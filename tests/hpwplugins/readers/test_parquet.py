import decimal

import numpy as np
import pytest

from tests.support.files import MATRIX, NAMES, POINTS, assert_data, parquet, read, refusal, written
from tests.support.formats import COLUMNS


@pytest.mark.parametrize("options", [{}, {"row_group_size": 1}, {"use_dictionary": False, "compression": "zstd"}])
def test_columns_by_name(options):
    assert_data(read(parquet(COLUMNS, **options)), POINTS, names=NAMES)


def test_a_column_of_vectors():
    assert_data(read(parquet({"word": NAMES, "embedding": POINTS})), POINTS, names=NAMES)


def test_decimals_beside_columns_that_are_no_numbers():
    columns = {"lat": [decimal.Decimal("1.5")], "lon": [2], "id": [7], "tags": [["a"]], "more": [{"a": 1}]}
    assert_data(read(parquet(columns)), [[1.5, 2]], "haversine", ["7"])


def test_the_index_of_a_saved_frame_names_the_rows():
    pd = pytest.importorskip("pandas")
    points = pd.DataFrame(POINTS, pd.Index([9, 4, 7, 1], name="stop"), ["a", "b"])
    assert_data(read(written(points.to_parquet)), POINTS, names=["9", "4", "7", "1"])
    assert_data(read(written(pd.DataFrame(MATRIX, NAMES, NAMES).to_parquet)), MATRIX, "precomputed", NAMES)


def test_faults():
    assert "row 1" in refusal(parquet({"x": [1, None], "y": [2, 3]}))
    assert "not a whole Parquet file" in refusal(parquet(COLUMNS)[:-20], "a.parquet")


def test_a_table_that_unpacks_beyond_its_size():
    assert "unpack to more than the limit" in refusal(parquet({"x": np.zeros(9_000_000, bool)}, compression="zstd"))
