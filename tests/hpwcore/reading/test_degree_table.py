# ruff: noqa: RUF001
"""Degrees are never silently planar."""

import numpy as np
import pytest

from tests.support.samples.files import assert_data, flags_in, read, refusal

PLACES = [[48.5, 11.25], [-33.75, -70.5]]
ROWS = "A;48.5;11.25;7\nB;-33.75;-70.5;9\n"


@pytest.mark.parametrize(
    "header",
    [
        "INTPTLAT;INTPTLONG",
        "stoplat;stoplon",
        "LATDD;LONGDD",
        "gpslatitude;gpslongitude",
        "Y (Latitude);X (Longitude)",
        "y_lat;x_lon",
        "Latitudine;Longitudine",
        "Geographische Breite;Geographische Länge",
        "BREITENGRAD;LAENGENGRAD",
        "breedtegraad;lengtegraad",
        "Szerokość geograficzna;Długość geograficzna",
        "ENLEM;BOYLAM",
        "Lintang;Bujur",
        "Vĩ độ;Kinh độ",
        "Широта, град.;Долгота, град.",
        "широта;довгота",
        "Γεωγραφικό πλάτος;Γεωγραφικό μήκος",
        "中心纬度;中心经度",
        "緯度;経度",
        "위도;경도",
        "خط العرض;خط الطول",
        "קו רוחב;קו אורך",
        "अक्षांश;देशांतर",
        "ละติจูด;ลองจิจูด",
    ],
)
def test_latitude_and_longitude_by_their_names(header):
    assert_data(read(f"name;{header};staff\n{ROWS}"), PLACES, "haversine", ["A", "B"])


@pytest.mark.parametrize(
    "top",
    [
        "name;Breite;Länge;n",
        "name;breedte;lengte;n",
        "name;šířka;délka;n",
        "name;ylat;xlong;n",
        "name;y;x;street_count",
        "name;POINT_Y;POINT_X;n",
        "name;Y (deg);X (deg);n",
        "name;y_wgs84;x_wgs84;n",
        "country;y;x;n",
        "# EPSG:4326\nname;y;x;n",
        "address;north;east;n",
    ],
)
def test_a_header_with_two_meanings_or_signs_of_a_map_asks(top):
    message = refusal(f"{top}\n{ROWS}")
    assert "degrees" in message
    assert_data(read(f"{top}\n{ROWS}", **flags_in(message)[0]), PLACES, "haversine", ["A", "B"])


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y\nA,11.5,48.5\nB,9.5,47.5\n",
        "name,Breite,Länge\nA,120.5,200.5\nB,95.5,180.5\n",
        "osmid,x,y\n71,411000.5,5700000.5\n93,412000.5,5710000.5\n",
        "name,lateral,longitudinal\nA,1.5,2.5\nB,3.5,4.5\n",
        "name,plate,length\nA,1.5,2.5\nB,3.5,4.5\n",
    ],
)
def test_what_cannot_be_degrees_or_plainly_is_not_stays_planar(text):
    assert read(text).metric == "euclidean"


def test_a_stated_sphere_settles_a_header_with_two_meanings():
    assert read("Länge,Breite\n11.25,48.5\n", metric="haversine").data.tolist() == PLACES[:1]


@pytest.mark.parametrize(
    "text",
    [
        "lat,NS,lon,EW\n48.5,N,11.25,E\n33.75,S,70.5,W\n",
        "lon,lat,h1,h2\n11.25,48.5,east,north\n70.5,33.75,West,South\n",
        "GPSLatitudeRef,GPSLatitude,GPSLongitudeRef,GPSLongitude\nN,48.5,E,11.25\nS,33.75,W,70.5\n",
        "latitude,lat_dir,longitude,lon_dir\n48.5,N,11.25,E\n-33.75,S,-70.5,W\n",
        "lat,lon,hemisphere\n48.5,11.25,Northern\n33.75,-70.5,Southern\n",
        "lat,a,lon,b\n48.5,Nord,11.25,O\n33.75,Süd,70.5,W\n",
        "lat,a,lon,b\n48.5,N,11.25,E\n33.75,S,70.5,O\n",
        "48.5,N,11.25,E\n33.75,S,70.5,W\n",
        "lat,lon\n48.5 N,11.25 E\n33.75 S,70.5 W\n",
        "a,b\n48.5N,11.25E\n33.75S,70.5W\n",
        "lat;lon\n48°30'N;11°15'00\"E\n33° 45′ S;W 70°30'\n",
        "lat,lon\n48.5°,11.25°\n-33.75°,-70.5°\n",
        "LatD,LatM,LatS,NS,LonD,LonM,LonS,EW\n48,30,0,N,11,14,60,E\n33,45,0,S,70,30,0,W\n",
        "lat_rad,lon_rad\n" + "".join(f"{lat!r},{lon!r}\n" for lat, lon in np.radians(PLACES).tolist()),
    ],
    ids=range(14),
)
def test_hemispheres_minutes_and_seconds(text):
    dataset = read(text)
    assert dataset.metric == "haversine"
    np.testing.assert_allclose(dataset.data, PLACES)


def test_a_region_is_no_hemisphere():
    assert read("lat,region,lon\n48.5,south,11.25\n53.5,north,9.5\n").data[0, 0] == 48.5


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("-48.5,N,11.25,E\n", "line 2, the hemisphere 'N' in column NS does not fit"),
        ("48.5,N,11.25,E\n33.75,,70.5,W\n", "line 3, the hemisphere ''"),
        ("48.5,N,11.25,O\n", "O could mean east or west"),
    ],
)
def test_a_hemisphere_that_does_not_fit(rows, cause):
    assert cause in refusal("lat,NS,lon,EW\n" + rows)


@pytest.mark.parametrize("separator", ", ")
def test_a_z_that_no_row_reaches_is_absent(separator):
    assert_data(read("x,y,z\n1.5,2\n3,4\n".replace(",", separator)), [[1.5, 2], [3, 4]])


def test_gtfs_rows_that_need_no_position_are_left_out_and_counted():
    text = "stop_id,stop_lat,stop_lon,location_type\nN,,,3\nA,48.5,11.25,\nQ,,,4\nB,-33.75,-70.5,1\n"
    assert_data(read(text), PLACES, "haversine", ["A", "B"])
    assert "2 rows left out" in read(text).description
    assert "line 6, column stop_lat is empty" in refusal(text + "C,,,0\n")


@pytest.mark.parametrize("none", ["", "NA"])
def test_a_z_with_no_values_is_absent(none):
    dataset = read(f"x,y,z\n1.5,2,{none}\n3,4,{none}\n")
    assert_data(dataset, [[1.5, 2], [3, 4]])
    assert "not used: z" in dataset.description
    assert "line 2, column z" in refusal("x,y,z\n" + f"1.5,2,{none}\n" * 300 + "3,4,5\n")
