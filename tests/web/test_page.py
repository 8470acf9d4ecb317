import json
import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from hybridroute.demo.region import DESTINATION, ORIGIN, zones
from tests.browser import LAPTOP, PHONE, centre, scrolls_sideways
from tests.export.routes import HOSTILE
from tests.web.conftest import TRIP

EASED = TRIP | {"ease_off": True}
POSITION = re.compile(r"^-?\d+\.\d+, -?\d+\.\d+$")


@pytest.fixture
def open_trip(visit, server):
    def open_page(device=LAPTOP, **state):
        page = visit(f"{server}/?{urlencode({'from': ORIGIN, 'to': DESTINATION} | state)}", device)
        return settled(page)

    return open_page


def settled(page):
    page.wait_for_selector('body[aria-busy="false"]')
    return page


def figures(page):
    return settled(page).locator(".hr-figures").inner_text()


def colours(page):
    return settled(page).eval_on_selector_all(
        ".hr-run", "runs => runs.map(run => run.getAttribute('stroke'))"
    )


def field(page, name):
    return page.get_by_role("combobox", name=name, exact=True)


def open_more(page):
    page.get_by_text("Stops, plugs, prices and more", exact=False).first.click()


def asked(page, action):
    """The trip that the page asks for after an action."""
    settled(page)
    with page.expect_request("**/page/scene*") as request:
        action()
    return request.value.post_data_json


@pytest.mark.parametrize("device", [LAPTOP, PHONE])
def test_a_round_trip_with_a_plug_at_work_is_planned_read_and_linked(
    open_trip, visit, client, device
):
    page = open_trip(device, charge="30")
    expect(page.get_by_label("Round trip")).to_be_hidden()
    open_more(page)
    page.get_by_label("Round trip").check()
    page.get_by_role("checkbox", name="Plug in here").check()
    hours = page.get_by_role("textbox", name="Hours")
    hours.fill("0,5")
    hours.press("Enter")
    expect(page).to_have_url(re.compile("hours1=0%2C5"))
    assert not scrolls_sideways(page)

    work = {"place": DESTINATION, "plug_kw": 3.7, "plug_minutes": 30}
    trip = EASED | {"destination": work, "round_trip": True, "charge": 0.3}
    route = client.post("/api/route", json=trip).json()
    for each in (page, visit(page.url, device)):
        steps = settled(each).locator(".hr-steps li")
        expect(steps).to_contain_text([step["text"] for step in route["directions"]])
        expect(each.locator(".hr-steps .hr-action", has_text="Plug in")).to_contain_text("1.85 kWh")
        link = each.get_by_role("link", name="Navigate")
        expect(link).to_have_attribute("href", route["navigation_url"])


def test_a_stop_is_added_reversed_and_removed(open_trip):
    page = open_trip(via="Tessau", kwh1="2")
    open_more(page)
    page.get_by_role("button", name="Add a stop").click()
    page.keyboard.type("Klamm")
    tessau, klamm = asked(page, lambda: page.keyboard.press("Enter"))["via"]
    assert (tessau["plug_kwh"], klamm) == (2, "Klamm")
    assert asked(page, page.get_by_role("button", name="Swap").click)["via"] == [klamm, tessau]
    assert asked(page, page.get_by_label("Remove the stop B").click)["via"] == [tessau]
    expect(settled(page).locator(".hr-pin .hr-place")).to_have_count(3)


def test_more_options_are_typed_in_the_chosen_units_and_sent_in_metric(open_trip):
    typed = {"temperature": "23", "fuel_price": "3.785", "max_speed": "70", "arrive": "20"}
    page = open_trip(units="us", tolls="1", depart="2027-01-15T07:30", currency="USD", **typed)
    expect(page.locator("summary")).to_contain_text("7 set")
    in_us = asked(page, lambda: page.get_by_label("Charge at start").fill("30"))
    assert (in_us["units"], in_us["ease_off"]) == ("us", True)
    in_metric = asked(page, lambda: page.get_by_label("Units").select_option("metric"))
    for trip in (in_us, in_metric):
        numbers = [trip[key] for key in ("temperature_c", "max_speed_kmh", "arrive")]
        assert numbers == pytest.approx([-5, 112.65, 0.2], rel=1e-3)
        assert trip["prices"] == {"fuel_per_l": pytest.approx(1, rel=1e-3), "currency": "USD"}
        assert (trip["avoid"], trip["depart"]) == (["tolls"], "2027-01-15T07:30")
    expect(page.get_by_label("Temperature")).to_have_value("-5")


@pytest.mark.parametrize(
    ("state", "cause"),
    [
        ({"load": "1,000"}, "Load: cannot use “1,000”. Write 1.000 or 1000."),
        ({"arrive": "150"}, "from 0 to 100"),
        ({"temperature": "cold"}, "Temperature: cannot use “cold”"),
    ],
)
def test_a_number_that_cannot_be_read_is_named(open_trip, state, cause):
    expect(open_trip(**state).get_by_role("alert")).to_contain_text(cause)


def test_without_easing_off_the_hint_points_to_the_pages_own_switch(open_trip):
    page = open_trip(vehicle="prius", ease="0", objective="fuel", to="Mühlfurt")
    expect(page.locator(".hr-hint")).to_contain_text("tick “Ease off”")
    open_more(page)
    page.get_by_label("Ease off").check()
    assert "km/h at most" in figures(page)
    expect(page.locator(".hr-hint")).to_have_count(0)


def test_zones_come_from_a_file(open_trip, tmp_path):
    path = tmp_path / "zones.geojson"
    path.write_text(json.dumps(zones()), encoding="utf-8-sig")
    page = open_trip()
    open_more(page)
    page.locator("[type=file]").set_input_files(path)
    expect(page.locator("path.hr-zone")).to_have_count(1)
    page.get_by_role("button", name="Remove", exact=True).click()
    expect(page.locator("path.hr-zone")).to_have_count(0)


def test_the_servers_own_car_comes_first_and_another_is_chosen_by_name(visit, server_with_car):
    page = settled(visit(f"{server_with_car}/?from=Ellenbruck&to=Tessau"))
    expect(page.get_by_label("Car")).to_have_value("blue-one")
    page.get_by_label("Car").select_option(label="Another, by its name…")
    name = page.get_by_label("Make and model")
    name.fill("tractor")
    name.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("'tractor'")
    name.fill("chevrolet volt")
    page.locator(".hr-suggestions li").first.click()
    expect(page).to_have_url(re.compile("vehicle=volt"))
    assert "charge 100 %" in figures(page)


def test_a_trip_can_be_planned_by_keyboard_alone(open_trip):
    page = open_trip(**{"from": "", "to": ""})
    expect(page.get_by_role("status")).to_contain_text("click the map")
    for typed, label in [("ellenb", "Ellenbruck"), ("tess", "Tessau")]:
        page.keyboard.press("Tab")
        page.keyboard.type(typed)
        expect(page.locator(".hr-suggestions li").first).to_have_text(label)
        page.keyboard.press("ArrowDown")
        page.keyboard.press("Enter")
    expect(field(page, "From")).to_have_value("Ellenbruck")
    assert "charge 100 %" in figures(page)
    for key in ["Tab"] * 4 + ["ArrowLeft"] * 3:
        page.keyboard.press(key)
    assert "charge 97 %" in figures(page)


def test_a_suggestion_that_is_tapped_gets_its_pin_at_once(open_trip):
    page = open_trip(PHONE, **{"from": "", "to": ""})
    field(page, "From").fill("tess")
    page.get_by_role("option", name="Tessau", exact=True).tap()
    expect(field(page, "From")).to_have_value("Tessau")
    expect(page.locator(".hr-pin")).to_have_text(["A"])


def test_two_clicks_make_a_trip_and_dragging_changes_it(open_trip):
    page = open_trip(**{"from": "", "to": ""})
    towns = [
        centre(page.get_by_text(name, exact=True))
        for name in ("Ellenbruck", "Sankt Aurin", "Tessau")
    ]
    page.mouse.click(*towns[0])
    page.mouse.click(*towns[1])
    expect(field(page, "From")).to_have_value(POSITION)
    before, start = figures(page), field(page, "From").input_value()
    page.mouse.move(*centre(page.locator(".hr-pin", has_text="B")))
    page.mouse.down()
    page.mouse.move(*towns[2], steps=3)
    page.mouse.up()
    expect(page.locator(".hr-figures")).not_to_have_text(before, use_inner_text=True)
    assert "Distance" in figures(page)
    assert field(page, "From").input_value() == start


def test_the_sliders_change_the_colours_and_the_road(open_trip, client):
    page = open_trip()
    when_full = colours(page)
    page.get_by_label("Charge at start").fill("30")
    assert colours(page) != when_full
    distances = set()
    for slider, max_delay in [("0", 0.0), ("51", None)]:
        page.get_by_label("Delay").fill(slider)
        route = client.post("/api/route", json=EASED | {"charge": 0.3, "max_delay": max_delay})
        distances.add(distance := f"{route.json()['distance_m'] / 1000:.1f} km")
        assert distance in figures(page)
    assert len(distances) == 2


def test_the_url_brings_the_same_trip_back(open_trip, visit):
    page = open_trip()
    page.get_by_label("Car").select_option("prius")
    expect(page.get_by_label("Charge at start")).to_have_value("50")
    page.get_by_label("Charge at start").fill("70")
    page.get_by_label("Delay").fill("51")
    page.get_by_role("button", name="Swap").click()
    page.get_by_label("Units").select_option("us")
    expect(page).to_have_url(re.compile("delay=none&units=us"))
    again = visit(page.url)
    assert figures(again) == figures(page)
    assert re.search(r"mpg.*charge 70 %", figures(again), re.DOTALL)
    expect(field(again, "From")).to_have_value(DESTINATION)


def test_a_link_with_values_that_cannot_be_used_says_so(open_trip):
    page = open_trip(vehicle="tractor", charge="0.6")
    expect(page.get_by_role("alert")).to_contain_text("vehicle and charge could not be used")


def test_the_downloads_are_the_trip_that_is_shown(open_trip, visit, client, tmp_path):
    page = open_trip(charge="40")
    for button, name in [("Download GPX", "route.gpx"), ("Download map", "route.html")]:
        with page.expect_download() as download:
            page.get_by_role("button", name=button).click()
        download.value.save_as(tmp_path / name)
    gpx = client.post("/api/route.gpx", json=EASED | {"charge": 0.4})
    assert (tmp_path / "route.gpx").read_bytes() == gpx.content
    saved = visit((tmp_path / "route.html").as_uri())
    assert saved.locator(".hr-figures").inner_text() == figures(page)


def test_an_error_is_shown_as_text_in_place_of_the_old_route(open_trip):
    page = open_trip()
    field(page, "To").fill(HOSTILE)
    field(page, "To").press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("</script><img")
    assert colours(page) == []
    expect(page.get_by_role("button", name="Download GPX")).to_be_disabled()


def test_a_phone_shows_the_sliders_and_the_route_together(open_trip):
    page = open_trip(PHONE)
    assert not scrolls_sideways(page)
    expect(page.locator(".hr-region")).to_contain_text("invented")
    for part in ("#charge", ".hr-pin >> text=A", ".hr-pin >> text=B"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
