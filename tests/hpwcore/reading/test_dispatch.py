import gzip
import io
import sys

import numpy as np
import pytest

import hpwcore as hpw
from tests.support.samples.files import read, refusal
from tests.support.samples.formats import FORMATS, sample


@pytest.mark.parametrize("form", FORMATS)
def test_every_format_by_extension_by_content_through_gzip_and_from_a_pipe(form, monkeypatch):
    extension, origin, metric, size, _ = FORMATS[form]
    content = sample(form)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(content))))
    packed = read(gzip.compress(content), f"data{extension}.gz")
    for dataset in read(content, f"data{extension}"), read(content), read(content, "data.dat"), packed, hpw.read("-"):
        assert dataset.description.startswith(origin)
        assert (dataset.metric, np.shape(dataset.data)[0]) == (metric, size)


@pytest.mark.parametrize("form", ["xlsx", "parquet", "npy", "geojson", "tsplib", "binary ply", "dimacs"])
def test_a_signature_outweighs_a_wrong_extension(form):
    assert read(sample(form), "data.csv").description.startswith(FORMATS[form].origin)


def test_a_missing_extra_gives_the_install_command(monkeypatch):
    content = sample("xlsx")
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(hpw.MissingExtraError, match=r'pip install "\.\[excel\]"'):
        read(content)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ({"format": "cvs"}, "Did you mean csv"),
        ({"format": "csv:separator=colon"}, "separator must be one of"),
        ({"format": "auto:sheet=2"}, "takes only encoding="),
        ({"format": "sample-airports"}, "sample:airports"),
        ({"format": 3}, "format takes a name"),
        ({"symmetrize": "sum"}, "min, mean or max"),
        ({"columns": "x,,y"}, "header names or numbers"),
        ({"metric": max}, "a metric's name"),
    ],
)
def test_bad_arguments(flags, cause):
    with pytest.raises(hpw.InputError, match=cause):
        read("x,y\n1,2\n", **flags)


def test_data_in_memory_is_not_a_path():
    with pytest.raises(hpw.InputError, match="not a list"):
        hpw.read([[1, 2]])


class Dots(hpw.Reader):
    signatures = (b"DOTS",)

    def read(self, source, options):
        return hpw.points_dataset([[len(line)] for line in source.text.split()[1:]], origin="dots")


class Crashing(Dots):
    def read(self, source, options):
        raise KeyError("oops")


class Wrong(Dots):
    def read(self, source, options):
        return [1, 2]


class Nosy(Dots):
    def recognize(self, source):
        raise KeyError("oops")


def registry_with(*readers):
    class Plugin:
        @hpw.hookimpl
        def hpw_readers(self):
            return [hpw.Backend(reader.__name__.lower(), reader) for reader in readers]

    return hpw.Registry([Plugin()])


def test_a_plugin_reader_gets_gzip_decoding_and_the_stated_metric():
    content = gzip.compress(b"DOTS\r\n.\r\n...\r\n")
    dataset = read(content, registry=registry_with(Dots), metric="manhattan")
    assert dataset.data.tolist() == [[1], [3]]
    assert dataset.description == "dots: 2 points in 1D; metric manhattan; unpacked from gzip"


def test_two_claims_on_one_file_are_settled_by_the_user():
    registry = registry_with(Dots, Crashing)
    assert "--format Plugin/dots or --format Plugin/crashing" in refusal("DOTS .", registry=registry)
    assert read("DOTS .", registry=registry, format="Plugin/dots").data.tolist() == [[1]]


@pytest.mark.parametrize(("reader", "cause"), [(Crashing, "Crashing failed.*KeyError"), (Wrong, "returned a list")])
def test_a_faulty_reader_is_named(reader, cause):
    with pytest.raises(hpw.PluginError, match=cause):
        read("DOTS .", format=reader())


def test_a_faulty_reader_leaves_the_others_working():
    with pytest.warns(UserWarning, match="nosy was left out"):
        assert read("x,y\n1,2\n", registry=registry_with(Nosy)).data.tolist() == [[1, 2]]
