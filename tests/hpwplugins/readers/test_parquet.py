import decimal
import io

import numpy as np
import pyarrow as pa
import pyarrow.parquet
import pytest

from tests.support.samples.files import MATRIX, NAMES, POINTS, assert_data, parquet, read, refusal, written
from tests.support.samples.formats import COLUMNS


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


@pytest.mark.parametrize("encoding", ["PLAIN", "DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"])
def test_every_encoding(encoding):
    encodings = {"name": encoding, "x": "BYTE_STREAM_SPLIT"}
    assert_data(read(parquet(COLUMNS, use_dictionary=False, column_encoding=encodings)), POINTS, names=NAMES)


@pytest.mark.parametrize("row_group_size", [1, 9])
@pytest.mark.parametrize(
    "unused",
    [
        pa.array([1, 2, 3, None], pa.time64("ns")),
        pa.array([2**62] * 4, pa.timestamp("us", "Europe/Oslo")),
        pa.array([2**31 - 1] * 4, pa.date32()),
        pa.array([1] * 4, pa.duration("ns")),
        pa.array([[("k", 1)]] * 4, pa.map_(pa.string(), pa.int8())),
        pa.array([[{"a": ["b"]}], [], None, [{"a": ["c"]}]]),
        pa.array([[1.5], [1, 2], [], None]),
        pa.array([b"\xff", b"\1\1\0\0\0", b"", None]),
        pa.array([b"\xff"] * 4).view(pa.string()),
        pa.array([bytes(16)] * 4, pa.uuid() if hasattr(pa, "uuid") else pa.binary(16)),
        pa.array(["a", "b", None, "a"]).dictionary_encode(),
        pa.array(np.ones(4, np.float16)),
        pa.nulls(4),
    ],
    ids=lambda array: str(array.type),
)
def test_an_unused_column_never_matters(unused, row_group_size):
    content = parquet({"more": unused, **COLUMNS}, row_group_size=row_group_size)
    assert_data(read(content), POINTS, names=NAMES)


@pytest.mark.parametrize(
    "vectors",
    [
        pa.FixedShapeTensorArray.from_numpy_ndarray(np.reshape(POINTS, (4, 1, 2))),
        pa.array(POINTS, pa.list_(pa.float32(), 2)),
        pa.array(POINTS, pa.large_list(pa.float64())),
        pa.array([{"x": x, "y": y} for x, y in POINTS]),
    ],
    ids=["tensor", "fixed", "large", "struct"],
)
def test_every_kind_of_vector(vectors):
    assert_data(read(parquet({"name": NAMES, "at": vectors}, row_group_size=3)), POINTS, names=NAMES)


@pytest.mark.parametrize("odd", [None, [1.5], [1.5, None]])
def test_an_odd_vector_is_reported_and_no_other_column_stands_in(odd):
    assert "row 2" in refusal(parquet({"year": [1, 5, 2, 9], "at": [*POINTS[:2], odd, POINTS[3]]}))


@pytest.mark.parametrize("kind", [pa.int64(), pa.uint64(), pa.decimal128(20, 0)])
def test_long_ids_stay_exact_beside_a_null(kind):
    ids = pa.array([2**53 + 1, None, 2**53 + 3, 5], kind)
    dataset = read(parquet({"id": ids, "x": COLUMNS["x"], "y": COLUMNS["y"]}))
    assert dataset.names == ["9007199254740993", "", "9007199254740995", "5"]


def test_rows_beyond_the_first_batch():
    points = np.random.default_rng(0).random((70_000, 2))
    columns = {"x": points[:, 0], "y": points[:, 1], "name": np.arange(70_000).astype(str)}
    assert_data(read(parquet(columns, row_group_size=69_000)), points, names=columns["name"].tolist())


def test_a_type_that_only_polars_knows():
    polars = pytest.importorskip("polars")
    frame = polars.DataFrame(COLUMNS).with_columns(hash=polars.Series([1, 2, 3, 4], dtype=polars.Int128))
    assert_data(read(written(frame.write_parquet)), POINTS, names=NAMES)


@pytest.mark.skipif(int(pa.__version__.split(".")[0]) < 21, reason="this pyarrow cannot write the type GEOMETRY")
def test_a_crs_that_is_kept_in_the_files_own_metadata():
    class Wkb(pa.ExtensionType):
        def __arrow_ext_serialize__(self):
            return b'{"crs": "projjson:mine"}'

        @classmethod
        def __arrow_ext_deserialize__(cls, storage, metadata):
            return cls(storage, "geoarrow.wkb")

    shapely, pyproj = pytest.importorskip("shapely"), pytest.importorskip("pyproj")
    cells = pa.array([shapely.Point(5e5, 5e6).wkb])
    table = pa.table({"geometry": pa.ExtensionArray.from_storage(Wkb(pa.binary(), "geoarrow.wkb"), cells)})
    with pyarrow.parquet.ParquetWriter(stream := io.BytesIO(), table.schema) as writer:
        writer.write_table(table)
        writer.add_key_value_metadata({"mine": pyproj.CRS(25832).to_json()})
    assert "UTM zone 32N" in read(stream.getvalue()).description


def test_a_type_that_an_old_pyarrow_does_not_know_asks_for_an_upgrade(monkeypatch):
    def as_pyarrow_16(*_):
        raise OSError("Metadata contains Thrift LogicalType that is not recognized")

    monkeypatch.setattr(pyarrow.parquet, "ParquetFile", as_pyarrow_16)
    assert "Upgrade it" in refusal(parquet({"x": [1.5]}))
