"""Lists of links as operators and road databases write them: speeds, two directions, and two spellings of a host."""

import pytest

from tests.support.samples.files import edges_of, read, refusal

UNIT = {("a", "b"): 1, ("b", "c"): 1}


@pytest.mark.parametrize(
    ("title", "unit"),
    [
        *(
            (title, "")
            for title in ("speed", "LinkSpeedRaw", "maxspeed", "bandwidth", "capacity", "lanes", "snr", "pdr", "tq")
        ),
        *((title, "") for title in ("link_quality", "rate_mbps", "cost (Mbps)", "speed_km_h")),
        *(("remark", unit) for unit in (" Mbps", "Gb/s", " km/h", "G", " dBm")),
        ("weight", " Mbps"),
    ],
)
def test_what_grows_as_a_link_gets_better_is_no_length(title, unit):
    dataset = read(f"source,target,{title}\na,b,100{unit}\nb,c,25{unit}\n")
    assert edges_of(dataset) == UNIT
    assert f"not used: {title}" in dataset.description
    assert edges_of(read(f"source,target,{title},x7\na,b,100{unit},3.5\nb,c,25{unit},4\n"))["a", "b"] == 3.5


def test_a_speed_can_still_be_chosen_and_a_time_at_a_speed_is_a_length():
    assert edges_of(read("source,target,speed\na,b,100\nb,c,25\n", columns="source,target,speed"))["a", "b"] == 100
    assert edges_of(read("source,target,time_at_full_speed\na,b,100\nb,c,25\n"))["a", "b"] == 100


@pytest.mark.parametrize("attributes", ['LinkSpeed "10" LinkSpeedRaw 10000000000.0', 'LinkNote "622 Mbps"'])
def test_the_speeds_of_a_gml_file_are_named_as_not_used(attributes):
    pytest.importorskip("networkx")
    nodes = 'node [ id 0 label "a" ] node [ id 1 label "b" ] node [ id 2 label "c" ]'
    dataset = read(f"graph [ {nodes} edge [ source 0 target 1 {attributes} ] edge [ source 1 target 2 {attributes} ] ]")
    assert edges_of(dataset) == UNIT
    assert f"not used: '{attributes.split()[0]}'" in dataset.description


@pytest.mark.parametrize("header", ["cost,reverse_cost", "cost_s,reverse_cost_s", "length,length_rev"])
def test_a_reverse_length_is_the_other_direction(header):
    streets = f"id,source,target,{header}\n1,1,2,10,30\n2,2,3,-1,7\n3,3,4,5,-5\n4,1,4,-1,-1\n"
    assert "--symmetrize" in refusal(streets)
    assert edges_of(read(streets, symmetrize="mean")) == {("1", "2"): 20, ("2", "3"): 7, ("3", "4"): 5}
    assert edges_of(read(f"source,target,{header}\n1,2,10,10\n2,3,7,7\n")) == {("1", "2"): 10, ("2", "3"): 7}


@pytest.mark.parametrize(
    ("source", "target", "name"),
    [
        ("{}", "{}.example.net", "{}"),
        ("{}:9115", "{}", "{}"),
        ("{}.lan:9115", "{}.lan:22", "{}.lan"),
        ("10.0.0.{}:80", "10.0.0.{}", "10.0.0.{}"),
    ],
)
def test_a_host_with_and_without_its_domain_or_port_is_one(source, target, name):
    hosts = "123" if "10." in source else "abc"
    rows = [f"{source.format(u)},{target.format(v)},5" for u in hosts for v in hosts if u != v]
    assert read("\n".join(["src,dst,rtt", *rows])).names == [name.format(host) for host in hosts]


def test_sides_that_match_in_doubt_are_quoted_and_those_that_do_not_are_described():
    assert "'a.eu' and 'a.us'" in refusal("src,dst,rtt\na.eu,b.us,5\nb.eu,a.us,5\n")
    assert "no source is a target" in read("src,dst,rtt\na,10.0.0.2,5\nb,10.0.0.1,5\n").description


@pytest.mark.parametrize(("counter", "start"), [("index", 0), ("index", 1), ("No", 1), ("FID", 0)])
@pytest.mark.parametrize("named", ["sensor_id", "id"])
def test_a_row_counter_yields_to_an_id(counter, start, named):
    rows = "".join(f"{start + at},{770100 + 13 * at},{at}.5,2.5\n" for at in range(3))
    assert read(f"{counter},{named},lat,lon\n{rows}").names == ["770100", "770113", "770126"]
    assert read(f"{counter},{named},lat,lon\n{rows}", name_column=counter).names[0] == str(start)
