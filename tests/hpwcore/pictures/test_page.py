"""The viewer in Chromium. `open_page` fails a test on any console error, dialog or request."""

import importlib.util
import io
import itertools
import json
import math

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image
from scipy.sparse.csgraph import dijkstra

import hpwcore as hpw
from hpwcore.pictures import page_routing, project, view
from hpwcore.pictures.themes import DARK, LIGHT
from tests.support.browser import Visit, browser, open_page  # noqa: F401
from tests.support.samples.pictured import HOSTILE_NAMES, legs_by_pairs, longest_route, pictured, uniform

METRICS = ["5D", "chebyshev", "world", "pacific", "graph", "matrix", "words", "hamming", "no metric"]
ODD = ["one point", "copies", "tiny", "deep"]
VIA = ["relay", "hubs", "spares", "unit disk", "radios", "greedy links", "gaps"]
ALL_ROUTES = "ends => JSON.stringify(JSON.parse(ends).map(([source, target]) => hpw.route(source, target)))"


@pytest.fixture
def show(open_page, tmp_path):  # noqa: F811
    def shown(network, route=None, **options):
        view(network, tmp_path / "net.html", route=route)
        return settled(open_page(tmp_path / "net.html", **options))

    return shown


def settled(page):
    page.wait_for_selector("#map[aria-busy=false]")
    return page


def pixel(page, row):
    """Where a vertex is in the window."""
    box = page.locator("#map").bounding_box()
    return np.add(page.evaluate("row => hpw.pixel(row)", row), [box["x"], box["y"]])


def apart(page):
    return np.linalg.norm(pixel(page, 0) - pixel(page, 1))


def ends(page):
    return page.input_value("#source"), page.input_value("#target")


def screen(page):
    return np.asarray(Image.open(io.BytesIO(page.screenshot())).convert("RGB")) / 255


def routes(page, pairs):
    return json.loads(page.evaluate(ALL_ROUTES, json.dumps(pairs)))


def assert_routes_equal(page, network, pairs):
    for found, (source, target) in zip(routes(page, pairs), pairs, strict=True):
        route = network.route(source, target)
        assert found["path"] == route.path
        for name in "length", "distance", "stretch":
            expected = getattr(route, name)
            assert found[name] is None if expected is None else math.isclose(found[name], expected, rel_tol=1e-9)


@pytest.mark.parametrize("kind", [*METRICS, *ODD, "build-path", "shortest-path"])
def test_routes_and_positions_equal_the_librarys(kind, show):
    network = pictured(kind)
    rows = range(network.n_points)
    page = show(network, (0, rows[-1]), viewport={"width": 760, "height": 300})
    assert_routes_equal(page, network, list(itertools.product(rows[::3], rows)))
    positions = page.evaluate("rows => rows.map(hpw.position)", list(rows))
    assert np.array(positions) == pytest.approx(project(network).positions, rel=1e-9, abs=1e-12)
    assert page.is_visible("#notice") == (network.router.follows != "tables")
    assert (page.inner_text("#stretch strong") == "unknown") == (kind == "no metric")


@pytest.mark.parametrize("kind", VIA)
def test_via_tables_route_on_the_networks_own_edges(kind, show):
    network = pictured(kind)
    rows, (source, target) = range(network.n_points), longest_route(network)
    page = show(network, (source, target), viewport={"width": 760, "height": 300})
    assert_routes_equal(page, network, list(itertools.product(rows, rows)))
    positions = page.evaluate("rows => rows.map(hpw.position)", list(rows))
    assert np.array(positions) == pytest.approx(project(network).positions, rel=1e-9, abs=1e-12)
    assert not page.is_visible("#notice")
    assert set(page.locator(".hops li").evaluate_all("items => items.map(item => item.className)")) == {"route"}
    hops, label = itertools.pairwise(network.route(source, target).path), network.labels[target]
    for (row, after), shown in zip(hops, page.locator(".hops code").all_inner_texts(), strict=True):
        holding = [entry for entry in network.table(row).entries.tolist() if entry[0] <= label <= entry[1]]
        assert shown == f"{f'{holding[0]} via' if holding else 'up ='} {network.labels[after]}"
    assert (" km" in page.inner_text("#result")) == (kind == "radios")


def test_a_source_shows_its_via_entries_and_its_true_degree(show):
    network = pictured("spares")
    page, row = show(network), int(network.degrees.argmax())
    page.mouse.click(*pixel(page, row))
    table = network.table(row)
    entries = [f"{entry} via {via}" for entry, via in zip(table.entries.tolist(), table.via, strict=True)]
    assert page.locator(".table code").all_inner_texts()[1:] == entries
    assert f"degree {network.degrees[row]}." in page.inner_text("#result")


@pytest.mark.parametrize("kind", ["boxes", "skips", "stack", "thorup-zwick"])
def test_a_router_with_its_own_scheme_shows_its_true_routes_and_says_how(kind, show):
    if kind == "thorup-zwick" and not importlib.util.find_spec("hpw_example"):
        pytest.skip("the example is not installed: pip install ./plugins/example")
    disk = hpw.unit_disk(uniform(40), 0.3)
    network = hpw.build(disk, links="given", stretch=3, router=kind) if kind == "thorup-zwick" else pictured(kind)
    page = show(network, longest_route(network), viewport={"width": 760, "height": 300})
    assert_routes_equal(page, network, list(itertools.product(range(40), repeat=2)))
    assert "has tables of its own" in page.inner_text("#notice")
    assert "only the label" not in page.inner_text("#result")
    assert bool(page.locator(".hops code").count()) == (kind in ("boxes", "stack"))


def test_a_scheme_with_too_many_routes_to_hold_is_owned_up_to(show, monkeypatch):
    monkeypatch.setattr(page_routing, "MOST_RECORDED", 39)
    network, pairs = pictured("skips"), list(itertools.product(range(40), repeat=2))
    page = show(network, (0, 9))
    assert "so these are not its routes" in page.inner_text("#notice")
    assert "no proven bound" in page.inner_text("#stretch")
    assert [route["path"] for route in routes(page, pairs)] != [network.route(*ends).path for ends in pairs]


def test_the_airports_route_by_search_and_are_drawn_in_slices(show):
    network = hpw.build(hpw.read("sample:airports"))
    page = show(network)
    assert_routes_equal(page, network, np.random.default_rng(0).integers(0, network.n_points, (500, 2)).tolist())
    page.keyboard.press("/")
    for name in "yow", "SYD":
        page.keyboard.type(name)
        page.keyboard.press("Enter")
    route = network.route(network.names.index("YOW"), network.names.index("SYD"))
    names = [network.names[row] for row in route.path]
    assert page.locator(".hops .names").all_inner_texts() == [f"{a} → {b}" for a, b in itertools.pairwise(names)]
    assert f"{route.distance:,.0f} km" in page.inner_text("#result")
    # A move shows in the very next frame, from the old bitmap, while the new one is still to come.
    assert settled(page).evaluate(
        """async () => {
            const map = document.getElementById("map"), before = map.toDataURL();
            document.getElementById("zoom-in").click();
            await new Promise(requestAnimationFrame);
            return map.toDataURL() !== before && map.ariaBusy === "true";
        }"""
    )


def test_two_clicks_show_each_hops_entry_and_the_stretch_beside_its_bound(show):
    network = pictured("plane")
    (source, target), page = longest_route(network), show(network, color_scheme="dark")
    route, label = network.route(source, target), network.labels[target]
    page.mouse.click(*pixel(page, source))
    assert page.locator(".table code").all_inner_texts()[1:] == list(map(str, network.table(source).entries.tolist()))
    page.mouse.click(*pixel(page, target))
    assert page.locator("#stretch > *").all_inner_texts() == [f"{route.stretch:.3f}", "at most 2"]
    assert page.locator("#hops > *").all_inner_texts() == [str(route.hops), f"at most {network.guarantee.hops}"]
    legs = page.locator(".hops li").evaluate_all("items => items.map(item => item.className)")
    assert legs == legs_by_pairs(network, source, target)
    for row, shown in zip(route.path[:-1], page.locator(".hops code").all_inner_texts(), strict=True):
        table = network.table(row)
        holding = [str(entry) for entry in table.entries.tolist() if entry[0] <= label <= entry[1]]
        assert [shown] == (holding or [f"up = {table.up}"])
    crossing = legs.index("crossing")
    x, y = (0.7 * pixel(page, route.path[crossing]) + 0.3 * pixel(page, route.path[crossing + 1])).astype(int)
    assert screen(page)[y, x] == pytest.approx(to_rgb(DARK.crossing), abs=0.05)
    page.click("#swap")
    assert ends(page) == (str(target), str(source))
    page.keyboard.press("Escape")
    assert ends(page) == ("", "")


def test_an_edge_over_the_antimeridian_does_not_cross_the_map(show):
    places = [(30, 170), (30, -170), *((-60, longitude) for longitude in range(-170, 180, 20))]
    page = show(hpw.build(places, metric="haversine", stretch=1.01), (0, 1))
    (right, y), (left, _) = pixel(page, 0).astype(int), pixel(page, 1).astype(int)
    crossing = (np.abs(screen(page)[y - 15 : y + 15] - to_rgb(LIGHT.crossing)).max(axis=2) < 0.1).any(axis=0)
    assert crossing[left - 15 : left].any()
    assert crossing[right : right + 15].any()
    assert not crossing[left + 10 : right - 10].any()


def test_the_mouse_pans_and_zooms_about_the_pointer(show):
    page = show(pictured("plane"))
    start, distance = pixel(page, 0), apart(page)
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*(start + np.array([-40, 30])), steps=2)
    page.mouse.up()
    assert pixel(page, 0) - start == pytest.approx([-40, 30], abs=1)
    assert ends(page) == ("", "")
    settled(page).mouse.wheel(0, -300)
    page.evaluate("() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert apart(page) > 1.5 * distance
    assert pixel(page, 0) - start == pytest.approx([-40, 30], abs=3)


def test_keys_pan_zoom_and_pick(show):
    page = show(pictured("plane"))
    start, distance = pixel(page, 0), apart(page)
    page.focus("#map")
    page.keyboard.press("ArrowLeft")
    assert pixel(page, 0) - start == pytest.approx([80, 0])
    page.keyboard.press("+")
    assert apart(page) == pytest.approx(1.6 * distance)
    page.keyboard.press("0")
    assert pixel(page, 0) == pytest.approx(start)
    page.keyboard.press("Enter")
    points = project(pictured("plane")).positions
    assert ends(page)[0] == str(np.linalg.norm(points - (points.min(0) + points.max(0)) / 2, axis=1).argmin())


def test_fingers_tap_and_pinch_on_a_phone(show):
    page = show(pictured("plane"), has_touch=True, device_scale_factor=2, viewport={"width": 390, "height": 700})
    for row in 0, 1:
        page.touchscreen.tap(*pixel(page, row))
    assert ends(page) == ("0", "1")
    distance, session = apart(page), page.context.new_cdp_session(page)
    for event, spreads in ("touchStart", [-40, 40]), ("touchMove", [-80, 80]), ("touchEnd", []):
        fingers = [{"x": 200 + spread, "y": 200, "id": k} for k, spread in enumerate(spreads)]
        session.send("Input.dispatchTouchEvent", {"type": event, "touchPoints": fingers})
    assert apart(page) == pytest.approx(2 * distance, rel=0.02)
    assert ends(page) == ("0", "1")


def test_names_stay_text_and_can_be_searched(show):
    page = show(pictured("named"), (0, 1))
    assert ends(page) == tuple(HOSTILE_NAMES[:2])
    assert page.inner_text(".hops li:first-child .names").startswith("<script>alert(1)</script> → ")
    page.fill("#target", "<SCRIPT")
    assert page.locator("#target-matches span:first-child").all_inner_texts() == [HOSTILE_NAMES[0], HOSTILE_NAMES[2]]
    assert (page.locator("script").count(), page.locator("img").count()) == (3, 0)
    page.click("#target-matches li:last-child")
    assert ends(page)[1] == HOSTILE_NAMES[2]
    for text, first in ("zurich", "row 5"), ("p1", "row 10"), ("row:7", "row 7"), ("nowhere", "No such name or row"):
        page.fill("#source", text)
        assert page.inner_text("#source-matches li:first-child").endswith(first)
    page.focus("#map")
    assert ends(page)[0] == HOSTILE_NAMES[0]


def test_a_router_that_the_page_cannot_run_is_owned_up_to(show):
    page = show(pictured("greedy"), (0, 9))
    assert "greedy, so these are not its routes. They are those of the tables" in page.inner_text("#notice")
    assert "no proven bound" in page.inner_text("#stretch")
    assert_routes_equal(page, pictured("plane"), [[0, target] for target in range(60)])


def test_a_baseline_has_no_tables_to_follow_and_shows_shortest_paths(show):
    page = show(pictured("baseline"), (0, 9))
    assert "not its routes. They are shortest paths" in page.inner_text("#notice")
    lengths = [route["length"] for route in routes(page, [[0, target] for target in range(40)])]
    assert lengths == pytest.approx(dijkstra(pictured("baseline").to_scipy(), indices=0))
    assert not page.locator(".hops code").count()


def test_an_error_or_a_request_would_be_noticed(browser, tmp_path):  # noqa: F811
    (tmp_path / "bad.html").write_text('<img src="missing.png"><script>alert(1); throw Error("oops")</script>')
    visit = Visit.of(browser, tmp_path / "bad.html")
    visit.page.close()
    assert {"dialog: 1", "oops"} <= set(visit.complaints)
    assert visit.requests == [(tmp_path / "missing.png").resolve().as_uri()]


PHONE = {"viewport": {"width": 390, "height": 700}}


def hosts(n=28, **options):
    return hpw.build(hpw.Dataset(uniform(n), [f"host-{row}.example" for row in range(n)]), **options)


@pytest.mark.parametrize("links", ["any", "greedy"])
def test_links_that_no_table_uses_are_dashed_and_counted(links, show):
    network = hosts(14, survive=1, links=links)
    used = {
        frozenset(hop)
        for ends in itertools.permutations(range(14), 2)
        for hop in itertools.pairwise(network.route(*ends).path)
    }
    spares = [edge for edge in network.edges.tolist() if frozenset(edge) not in used]
    page = show(network)
    assert f"spare link, which no table uses ({len(spares)})" in page.inner_text("#caption")
    assert f"({len(spares)} spare)" in page.inner_text("#summary")
    start, end = max(([pixel(page, row) for row in edge] for edge in spares), key=lambda ends: math.dist(*ends))
    x, y = np.linspace(start, end, 300).astype(int).T
    is_inked = np.abs(screen(page)[y, x] - to_rgb(LIGHT.sea)).max(axis=1) > 0.05
    assert np.count_nonzero(np.diff(is_inked)) > math.dist(start, end) / 9


def test_a_table_names_its_hops_shows_every_entry_and_opens_under_a_route(show):
    network = hosts(450, max_hops=1)
    page = show(network)
    page.fill("#source", f"label {network.labels[7]}")
    page.keyboard.press("Enter")
    assert ends(page)[0] == network.names[7]
    page.click(".table button")
    names = [f"→ {network.names[row]}" for row in network.vertices[network.table(7).via]]
    assert page.locator(".table .hop").all_inner_texts()[1:] == names
    page.focus(".table")
    top, before = page.eval_on_selector(".table", "table => table.scrollTop"), pixel(page, 0)
    page.keyboard.press("ArrowUp")
    page.wait_for_function("top => document.querySelector('.table').scrollTop < top", arg=top)
    assert (pixel(page, 0) == before).all()
    page.fill("#target", network.names[network.vertices[20]])
    page.keyboard.press("Enter")
    page.click(".hops summary")
    assert page.inner_text(".hops .used .hop") == f"→ {network.names[network.vertices[20]]}"


@pytest.mark.parametrize("size", [{}, PHONE], ids=["desktop", "phone"])
def test_no_name_lies_on_another_dot_and_missing_ones_are_counted(size, show):
    page = show(hosts(n := 60), **size)
    dots, names = np.array(page.evaluate("n => [...Array(n).keys()].map(hpw.pixel)", n)), page.evaluate("hpw.names()")
    for name in names:
        corner, extent = np.reshape(name["box"], (2, 2))
        gaps = np.maximum(corner - dots, dots - corner - extent).max(axis=1)
        assert np.delete(gaps, name["row"]).min() > 4
        assert name["leader"] or gaps.argmin() == name["row"]
    assert len(names) < n if size else len(names) == n
    assert (f"{n - len(names)} of {n} names have no room" in page.inner_text("#caption")) == bool(size)
    picture = page.locator("#map").bounding_box()
    assert page.locator("#caption").bounding_box()["y"] >= picture["y"] + picture["height"] - 1


def test_tab_keeps_a_name_escape_leaves_the_box_and_the_chosen_match_stays_in_view(show):
    page = show(hosts(), viewport={"width": 390, "height": 500})
    page.fill("#source", "host-3.example")
    page.keyboard.press("Tab")
    page.keyboard.type("host")
    assert ends(page) == ("host-3.example", "host")
    page.keyboard.press("ArrowUp")
    match = page.locator("[aria-selected=true]").last.bounding_box()
    assert match["y"] + match["height"] <= 501
    page.keyboard.press("Escape")
    assert page.evaluate("document.activeElement.id") == "map"
    assert ends(page) == ("host-3.example", "")


def test_a_route_opens_framed_and_outlives_reload_back_and_a_double_click(show):
    network = pictured("plane")
    source, target = network.edges[network.weights.argmin()].tolist()
    page = show(network, (source, target))
    assert math.dist(pixel(page, source), pixel(page, target)) > 300
    page.keyboard.press("0")
    other = int(np.linalg.norm(project(network).positions - project(network).positions[source], axis=1).argmax())
    page.mouse.dblclick(*pixel(page, other))
    assert ends(page) == (str(other), "")
    page.mouse.dblclick(*pixel(page, source))
    page.reload()
    assert ends(settled(page)) == (str(other), str(source))
    page.go_back()
    page.go_back()
    assert ends(settled(page)) == (str(source), str(target))
