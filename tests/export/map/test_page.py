import dataclasses
import pickle
import re

import folium
import numpy as np
import pytest
import segno
import shapely
from playwright.sync_api import expect

from hybridroute.export.map.page import range_map, route_map
from hybridroute.ingest.build import build_network
from hybridroute.ingest.online.elevation import CREDITS
from hybridroute.network.water import Water, WaterKind
from hybridroute.planning.answer.values import Visit
from hybridroute.router import Router
from tests.browser import LAPTOP, PHONE, centre, scrolls_sideways
from tests.export.routes import HOSTILE, SEGMENTS, made_up, point, standing_still
from tests.export.villages import village_osm


@pytest.fixture
def show(visit, tmp_path):
    """A function that saves a map and opens it from disk."""

    def save_and_open(folium_map, device=LAPTOP):
        folium_map.save(tmp_path / "map.html")
        return visit((tmp_path / "map.html").as_uri(), device)

    return save_and_open


@pytest.fixture(scope="module")
def hostile_network(tmp_path_factory):
    path = tmp_path_factory.mktemp("village") / "village.osm"
    path.write_text(village_osm(HOSTILE), encoding="utf-8")
    return dataclasses.replace(build_network(path, flat=True), name=HOSTILE, credits=(HOSTILE,))


def leaflet(page, folium_map, code, argument=None):
    return page.evaluate(f"(it) => {{ const map = {folium_map.get_name()}; {code} }}", argument)


def ground_colour(page, folium_map, lat, lon):
    code = """map.setView(it, 17, {animate: false});
        const canvas = document.querySelector(".hr-ground");
        const [x, y] = [canvas.width / 2, canvas.height / 2];
        return [...canvas.getContext("2d").getImageData(x, y, 1, 1).data];"""
    return leaflet(page, folium_map, code, [lat, lon])


def lightnesses(page):
    strokes = page.eval_on_selector_all(
        ".hr-run", "all => all.map(it => it.getAttribute('stroke'))"
    )
    colours = [re.findall(r"\d+", stroke) for stroke in strokes]
    return [0.2126 * int(r) + 0.7152 * int(g) + 0.0722 * int(b) for r, g, b in colours]


def way_back():
    out = made_up().segments
    return [dataclasses.replace(part, coordinates=part.coordinates[::-1]) for part in out[::-1]]


def hover_route(page, folium_map, position):
    lon, lat, _ = point(position)
    pixel = leaflet(page, folium_map, "return map.latLngToContainerPoint(it)", [lat, lon])
    corner = page.locator(".leaflet-container").bounding_box()
    page.mouse.move(corner["x"] + pixel["x"], corner["y"] + pixel["y"])


def test_the_card_and_the_legend_sum_the_trip_up(show):
    page = show(route_map(made_up(warnings=("Mind the ferry.",))))
    assert page.title() == "Lowtown → Hightown"
    for words in ["10.0 km", "1.00 L", "Saves 0.24 L", "Hold charge", "Mind the ferry."]:
        expect(page.locator("aside")).to_contain_text(words)
    expect(page.locator(".hr-legend")).to_contain_text("Battery charge")
    expect(page.locator(".hr-pin")).to_have_text(["2", "A", "B"])


def test_the_line_darkens_as_the_battery_empties(show):
    lightness = lightnesses(show(route_map(made_up())))
    assert len(set(lightness)) > 10
    assert lightness == sorted(lightness, reverse=True)


@pytest.mark.parametrize(("high", "low"), [(0.04, 0.0), (0.52, 0.48)])
def test_a_narrow_band_of_charge_gets_the_whole_scale(show, high, low):
    charges = np.linspace(high, low, SEGMENTS + 1)
    segments = [
        dataclasses.replace(each, charge_start=charges[at], charge_end=charges[at + 1])
        for at, each in enumerate(made_up().segments)
    ]
    page = show(route_map(made_up(detail={"segments": segments})))
    first, *_, last = lightnesses(page)
    assert first - last > 170
    expect(page.locator(".hr-legend")).to_contain_text(f"{100 * low:.0f} %{100 * high:.0f} %")


@pytest.mark.parametrize("northwards", [True, False])
def test_arrows_point_the_way(show, northwards):
    segments = made_up().segments if northwards else way_back()
    page = show(route_map(made_up(detail={"segments": segments})))
    arrows = page.eval_on_selector_all(".hr-arrow", "all => all.map(it => it.getAttribute('d'))")
    assert len(arrows) >= 3
    for arrow in arrows:
        tip, _, notch, _ = np.reshape(re.findall(r"-?\d+", arrow), (4, 2)).astype(int)
        assert (tip[1] < notch[1]) == northwards


@pytest.mark.parametrize("device", [LAPTOP, PHONE])
def test_a_step_that_is_clicked_is_shown_on_the_map(show, device):
    folium_map = route_map(made_up())
    page = show(folium_map, device)
    whole = leaflet(page, folium_map, "return map.getZoom()")
    step = page.get_by_role("button", name="Turn left onto Road 4. Then 8.0 km 2.0 km")
    step.click()
    middle = leaflet(page, folium_map, "return map.getCenter()")
    assert (middle["lng"], middle["lat"]) == pytest.approx(point(4)[:2], abs=1e-4)
    assert leaflet(page, folium_map, "return map.getZoom()") > whole + 2
    expect(page.locator(".hr-tooltip", has_text="Turn left")).to_be_in_viewport(ratio=0.99)
    expect(step).to_be_in_viewport(ratio=0.99)
    page.get_by_role("button", name="Whole route").click()
    assert leaflet(page, folium_map, "return map.getZoom()") == whole


def test_the_link_is_a_button_and_a_code_and_says_who_gets_the_trip(show):
    url = made_up().navigation_url
    page = show(route_map(made_up()))
    expect(page.get_by_role("link", name="Navigate")).to_have_attribute("href", url)
    code = page.get_by_alt_text("QR code")
    expect(code).to_have_attribute("src", segno.make_qr(url, error="L").png_data_uri(scale=3))
    expect(page.locator(".hr-navigate")).to_contain_text(re.compile("to Google.*only three"))


def test_each_segment_has_a_tooltip_and_moves_the_profile(show):
    folium_map = route_map(made_up())
    page = show(folium_map)
    for position in (2, 7, 15):
        hover_route(page, folium_map, position + 0.3)
        expect(page.locator(".hr-tooltip strong")).to_have_text(f"Road {position}")
        at_m = float(page.get_by_role("slider").get_attribute("aria-valuenow"))
        assert 500 * position < at_m < 500 * (position + 1)


def test_the_profile_points_to_the_map_by_mouse_and_by_key(show):
    page = show(route_map(made_up()))
    x, y = centre(page.locator(".hr-hill"))
    page.mouse.move(x + 10, y)
    expect(page.locator(".hr-tooltip strong")).to_have_text("Road 10")
    page.get_by_role("slider").press("End")
    expect(page.locator(".hr-reading")).to_have_text("10.0 km · 900 m high · charge 20 %")
    tip_x, _ = centre(page.locator(".hr-tooltip"))
    assert tip_x == pytest.approx(centre(page.locator(".hr-pin", has_text="B"))[0], abs=2)


def test_zones_stops_and_other_routes_are_drawn_and_can_be_switched_off(show):
    stop = Visit("Inn", point(15)[1], point(15)[0], 0.0, at_m=7500.0, plugged_kwh=2.0)
    zones = shapely.box(9.49, 47.01, 9.51, 47.02)
    route = made_up(via=(stop,), alternatives=(made_up(),), detail={"zones": zones})
    page = show(route_map(route))
    expect(page.locator(".hr-places")).to_contain_text("plug in for 2.00 kWh")
    expect(page.locator(".hr-pin .hr-place")).to_have_count(3)
    layers = {"Engine-free zone": "zone", "Alternative 1": "alternative", "Fastest": "fastest"}
    for name, kind in layers.items():
        expect(page.locator(f"path.hr-{kind}")).to_have_count(1)
        page.get_by_label(name).uncheck()
        expect(page.locator(f"path.hr-{kind}")).to_have_count(0)


@pytest.mark.parametrize("apart_deg", [0.0, 0.0003], ids=["one way", "two carriageways"])
def test_a_road_driven_twice_shows_both_passes(show, apart_deg):
    back = [
        dataclasses.replace(part, coordinates=np.add(part.coordinates, [apart_deg, 0, 0]))
        for part in way_back()
    ]
    stop = Visit("Top", point(SEGMENTS)[1], point(SEGMENTS)[0], 0.0, at_m=10_000.0, plugged_kwh=0.0)
    page = show(route_map(made_up(via=(stop,), detail={"segments": (*made_up().segments, *back)})))
    widths = [float(run.get_attribute("stroke-width")) for run in page.locator(".hr-run").all()]
    assert widths == sorted(widths, reverse=True)
    assert widths[0] > 2 * widths[-1]


def test_us_units_reach_the_card_the_profile_and_the_tooltips(show):
    page = show(route_map(made_up(), units="us"))
    page.get_by_role("slider").press("End")
    expect(page.locator(".hr-tooltip")).to_contain_text("0.0264 gal over these 1,640 ft")
    expect(page.locator(".hr-chart")).to_contain_text("6 mi")
    assert not re.search(r"\d (km|m|L|kg)\b", page.locator("main").inner_text())


def test_hostile_names_stay_text_everywhere(show, hostile_network):
    detail = {"network": hostile_network}
    folium_map = route_map(made_up(name=HOSTILE, warnings=(HOSTILE,), detail=detail))
    page = show(folium_map)
    hover_route(page, folium_map, 3.3)
    expect(page.locator(".hr-tooltip strong")).to_have_text(HOSTILE)
    leaflet(page, folium_map, "map.setView([47.04, 9.503], 17, {animate: false})")
    places = ".hr-places b, .hr-region, .hr-car, .hr-warning, .hr-steps, .hr-village, .hr-street"
    for place in [*places.split(", "), ".leaflet-control-attribution"]:
        expect(page.locator(place).first).to_contain_text(HOSTILE)
    assert page.title() == f"{HOSTILE} → {HOSTILE}"
    assert page.evaluate("window.hacked") is None


def test_the_networks_roads_are_painted_where_they_lie(show, hostile_network):
    folium_map = route_map(made_up(detail={"network": hostile_network}))
    page = show(folium_map)
    assert ground_colour(page, folium_map, 47.04, 9.503) == [255, 255, 255, 255]
    assert ground_colour(page, folium_map, 47.0402, 9.503)[3] < 255
    assert ground_colour(page, folium_map, 47.0415, 9.503)[3] == 0


def test_water_is_painted_where_it_lies(show, hostile_network):
    lines = {
        WaterKind.LAKE: shapely.box(9.47, 47.01, 9.49, 47.03).exterior.coords,
        WaterKind.ISLAND: shapely.box(9.478, 47.018, 9.482, 47.022).exterior.coords,
        WaterKind.RIVER: [(9.48, 47.03), (9.48, 47.08)],
        WaterKind.COAST: [(9.52, 47.0), (9.52, 47.08)],
    }
    first_point = np.cumsum([0, *map(len, lines.values())])
    water = Water(np.array([*lines]), first_point, *np.concatenate([*lines.values()]).T)
    network = dataclasses.replace(hostile_network, water=water)
    folium_map = route_map(made_up(detail={"network": network}))
    page = show(folium_map)
    for wet in [(47.012, 9.472), (47.06, 9.48), (47.06, 9.521)]:
        red, _, blue, opacity = ground_colour(page, folium_map, *wet)
        assert (blue - red > 40, opacity) == (True, 255)
    for dry in [(47.02, 9.48), (47.06, 9.481), (47.06, 9.519)]:
        assert ground_colour(page, folium_map, *dry)[3] == 0


def test_a_long_credit_is_whole_on_the_card_and_leaves_the_map_free(show, hostile_network):
    network = dataclasses.replace(hostile_network, credits=("© OSM", CREDITS["copernicus"]))
    page = show(route_map(made_up(detail={"network": network})), PHONE)
    expect(page.locator("footer")).to_have_text(CREDITS["copernicus"])
    corner = page.locator(".leaflet-control-attribution")
    expect(corner).to_contain_text(re.compile("© OSM.*Copernicus"))
    assert corner.bounding_box()["height"] < 32


def test_no_tile_is_asked_for_beyond_its_servers_zoom(show):
    folium_map = route_map(made_up())
    page = show(folium_map)
    page.route(re.compile("opentopomap"), lambda route: route.abort())
    leaflet(page, folium_map, "map.setZoom(16, {animate: false})")
    page.get_by_role("button", name="Layers").press("Enter")
    page.get_by_label("OpenTopoMap").press("Space")
    tiles = page.eval_on_selector_all(".leaflet-tile", "all => all.map(it => it.src)")
    assert {tile.split("/")[3] for tile in tiles} == {"13"}


def test_a_route_that_was_pickled_shows_in_a_notebook(visit, demo_network, tmp_path):
    route = pickle.loads(pickle.dumps(Router(demo_network).route("Ellenbruck", "Tessau")))
    cell = tmp_path / "cell.html"
    cell.write_text(f"<meta charset=utf-8>{route._repr_html_()}", encoding="utf-8")
    frame = visit(cell.as_uri()).frame_locator("iframe")
    expect(frame.locator(".hr-pin", has_text="B")).to_be_in_viewport()
    expect(frame.locator(".hr-steps")).to_contain_text("Arrive at Tessau")
    expect(frame.locator("aside")).not_to_contain_text("track")


def test_a_users_own_layers_work_offline(show):
    folium_map = route_map(made_up())
    assert isinstance(folium_map, folium.Map)
    folium.Marker([47.04, 9.48], popup="Home").add_to(folium_map)
    folium.LayerControl().add_to(folium_map)
    folium_map.get_root().render()
    page = show(folium_map)
    marker = page.locator("img.leaflet-marker-icon")
    marker.click()
    expect(page.locator(".leaflet-popup")).to_contain_text("Home")
    assert marker.evaluate("image => image.naturalWidth") > 0
    expect(page.locator(".hr-frame")).to_have_count(1)


def test_tiles_are_offered_but_off(show):
    page = show(route_map(made_up()))
    page.get_by_role("button", name="Layers").press("Enter")
    expect(page.get_by_label("No tiles")).to_be_checked()
    expect(page.get_by_label("OpenTopoMap")).not_to_be_checked()
    expect(page.get_by_label("OpenStreetMap")).to_have_count(0)


def test_only_a_users_icon_brings_in_links_to_other_sites():
    folium_map = route_map(made_up())
    link = re.compile(r'<(?:script src|link rel="stylesheet" href)="(.*?)"')
    assert not link.findall(folium_map.get_root().render())
    folium.Marker([47.04, 9.48], icon=folium.Icon()).add_to(folium_map)
    links = link.findall(folium_map.get_root().render())
    assert any(url.endswith("awesome-markers.js") for url in links)
    assert not any(url.endswith("/leaflet.js") for url in links)


def test_a_phone_shows_the_map_and_the_profile_without_scrolling(show):
    page = show(route_map(made_up()), PHONE)
    assert not scrolls_sideways(page)
    for part in (".hr-legend", ".hr-chart", ".hr-pin >> nth=-1", ".hr-pin >> nth=-2"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
    x, y = centre(page.locator(".hr-hill"))
    page.touchscreen.tap(x + 5, y)
    expect(page.locator(".hr-tooltip strong")).to_have_text(f"Road {SEGMENTS // 2}")


def test_a_car_without_a_battery_has_no_scale_of_charge(show):
    page = show(route_map(made_up(car="camry")))
    expect(page.locator(".hr-run")).to_have_count(1)
    assert "Battery" not in page.locator("main").inner_text()


def test_a_trip_that_goes_nowhere_still_has_a_map(show):
    page = show(route_map(standing_still()))
    expect(page.locator(".hr-figures")).to_contain_text("0.0 km")
    expect(page.locator(".hr-profile")).to_be_hidden()


def test_the_demo_map_says_that_it_is_invented_and_names_its_towns(show, demo_network):
    page = show(route_map(Router(demo_network).route("Ellenbruck", "Sankt Aurin")))
    expect(page.locator(".hr-region")).to_contain_text("invented")
    expect(page.locator(".leaflet-control-attribution")).to_contain_text("Relief estimated")
    for town in ("Ellenbruck", "Sankt Aurin"):
        expect(page.locator(".hr-town span", has_text=town)).to_be_visible()


def test_a_range_is_painted_in_the_colours_of_its_legend(show, demo_network):
    reach = Router(demo_network).range("Tessau", charge=0.4)
    folium_map = range_map(reach)
    page = show(folium_map)
    expect(page.locator(".hr-figures")).to_contain_text(f"up to {reach.one_way_m / 1000:.1f} km")
    one_way_only = np.setdiff1d(reach.one_way, reach.round_trip)
    for name, links in [("There and back", reach.round_trip), ("One way", one_way_only)]:
        first = demo_network.links.first_point[links[demo_network.links.length_m[links].argmax()]]
        lon, lat = (float(values[first + 1]) for values in demo_network.points[:2])
        swatch = page.locator(".hr-legend span", has_text=name).locator("i")
        colour = [*map(int, re.findall(r"\d+", swatch.get_attribute("style"))), 255]
        assert ground_colour(page, folium_map, lat, lon) == pytest.approx(colour, abs=30)
