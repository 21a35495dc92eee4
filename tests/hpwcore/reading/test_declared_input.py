"""Reading goes by what a metric or a reader declares, whatever its name."""

import io
import pickle

import numpy as np
import pytest

import hpwcore as hpw
from hpwplugins.metrics.graph import Graph
from hpwplugins.metrics.precomputed import Precomputed
from hpwplugins.metrics.sphere import Haversine
from hpwplugins.metrics.strings import Hamming, Levenshtein


class Silent(hpw.Metric):
    def bind(self, data):
        return Haversine().bind(data)


class Misspelt(Silent):
    takes = "degree"


class Packed(hpw.Reader):
    signatures = (b"\0PACKED",)

    def table(self, source):
        return hpw.ArrayTable("packed", list(np.load(io.BytesIO(source.content[7:])).T))

    def read(self, source, options):
        return hpw.table_dataset(self.table(source), options)


class Stranger:
    @hpw.hookimpl
    def hpw_metrics(self):
        named = {"geodesic": Haversine, "rtt": Precomputed, "roads": Graph, "bits": Hamming, "edits": Levenshtein}
        return [hpw.Backend(name, each) for name, each in {**named, "haversine": Silent, "odd": Misspelt}.items()]

    @hpw.hookimpl
    def hpw_readers(self):
        yield hpw.Backend("packed", Packed)


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "data").write_bytes(content if isinstance(content, bytes) else content.encode())
        return hpw.read(tmp_path / "data", registry=hpw.Registry([Stranger()]), **options)

    return read


@pytest.mark.parametrize("metric", ["geodesic", "Stranger/haversine"])
def test_degrees_are_put_latitude_first_or_asked_about(read, metric):
    assert read("name,lon,lat\nParis,2.35,48.86\nOslo,10.75,59.91", metric=metric).data[0].tolist() == [48.86, 2.35]
    with pytest.raises(hpw.InputError, match="lat="):
        read("name,x,y\nParis,2.35,48.86\nOslo,10.75,59.91", metric=metric)


def test_a_table_is_read_as_what_the_metric_takes(read):
    pairs = "1,2,5\n2,3,6\n1,3,20\n"
    assert read(pairs, metric="rtt").data.tolist() == [[0, 5, 20], [5, 0, 6], [20, 6, 0]]
    assert read(pairs, metric="roads").data.nnz == 6
    assert read("0110\n1010\n", metric="bits").data == read("0110\n1010\n", metric="edits").data == ["0110", "1010"]
    assert read(pairs, metric="bits", format="points").data.shape == (3, 3)


def test_a_dataset_keeps_what_its_metric_takes_through_a_pickle(read):
    parted = pickle.loads(pickle.dumps(read("a,b,5\nb,c,6\nx,y,1\n", metric="roads")))
    assert hpw.Pipeline(largest_part=True).read(parted)[0].names == ["a", "b", "c"]


def test_an_unknown_kind_lists_the_choices(read):
    with pytest.raises(hpw.PluginError, match=r"takes = 'degree'\. Choose from: points, degrees"):
        read("1,2\n3,4\n", metric="odd")


def test_the_flag_that_a_plugins_table_is_told_to_give_works(read):
    np.save(stream := io.BytesIO(), [[10, 20, 5], [20, 35, 6], [10, 35, 7]])
    with pytest.raises(hpw.InputError, match="--format edges"):
        read(content := b"\0PACKED" + stream.getvalue())
    assert read(content, format="edges").names == ["10", "20", "35"]
