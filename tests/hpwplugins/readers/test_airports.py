import pytest

import hpwcore as hpw


def test_the_sample_is_named_by_iata_code():
    dataset = hpw.read("sample:airports")
    assert dataset.metric == "haversine"
    assert len(dataset.data) == len(set(dataset.names)) > 5000
    assert dataset.data[dataset.names.index("SYD")] == pytest.approx([-33.95, 151.18], abs=0.05)


@pytest.mark.parametrize(
    ("path", "flags", "cause"),
    [
        ("sample:seaports", {}, "Choose from: sample:airports"),
        ("sample:airports", {"columns": "x,y"}, "Leave out --columns"),
        ("sample:airports", {"format": "csv"}, "Leave out --format"),
    ],
)
def test_what_a_sample_does_not_take(path, flags, cause):
    with pytest.raises(hpw.InputError, match=cause):
        hpw.read(path, **flags)
