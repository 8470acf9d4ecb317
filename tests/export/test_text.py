import re
from types import SimpleNamespace

import pytest
from rich.console import Console

from hybridroute.errors import InputError
from hybridroute.export.text import range_text, route_text
from hybridroute.export.units import duration
from hybridroute.planning.answer.values import Baselines, Comparison, Outlay, Visit
from hybridroute.router import Router
from tests.export.routes import HOSTILE, comparison, direction, made_up, standing_still


def printed(renderable, width=200):
    console = Console(width=width, color_system=None)
    with console.capture() as capture:
        console.print(renderable)
    return re.sub(" +", " ", capture.get())


def text_of(route, **options):
    return printed(route_text(route, **options))


@pytest.mark.parametrize(
    "expected",
    [
        "From Lowtown",
        "To Hightown (120 m from the road)",
        "Distance 10.0 km (400 m up, 0 m down)",
        "Time 10 min",
        "Fuel 1.00 L (10.0 L/100 km)",
        "Battery 3.00 kWh (charge 80 % → 20 %)",
        "Cost 3.00 EUR",
        "CO₂ 4.00 kg",
        "5.0 km Hold charge",
        "Driving like this burns 1.01 L",
        "Proved optimal",
    ],
)
def test_the_answer_states(expected):
    assert expected in text_of(made_up())


def test_the_turns_are_listed_only_when_asked_for():
    brief, full = text_of(made_up()), text_of(made_up(), directions=True)
    assert "via A 6, B 38" in brief
    assert "Turn left" not in brief
    assert "2.0 km Turn left onto Road 4. Then 8.0 km." in full
    assert full.index("Turn left") < full.index("5.0 km Hold charge") < full.index("Arrive at")


def test_each_leg_counts_from_its_start_in_the_readers_units():
    stop = Visit("Inn", 47.04, 9.5, 0.0, at_m=5000.0, plugged_kwh=0.0)
    cruise = "Set a top speed of 97 km/h at exit 3."
    directions = (
        direction(0, "depart", "Head north."),
        direction(10, "arrive", "Arrive at Inn."),
        direction(10, "depart", "Head on.", leg=1, leg_m=0.0),
        direction(10.2, "turn", "Turn left.", leg=1, leg_m=100.0),
        direction(14, "notification", cruise, leg=1, leg_m=2000.0, action="cruise"),
        direction(20, "arrive", "Arrive.", leg=1, leg_m=5000.0),
    )
    route = made_up(via=(stop,), cruise_kmh=96.56064, detail={"directions": directions})
    assert "Leg 2, to Hightown, via A 6, B 38" in text_of(route)
    text = text_of(route, units="us", directions=True)
    assert "0.0 mi Head on. Then 330 ft." in text
    assert "1.2 mi Set a top speed of 60 mph at exit 3." in text


def test_an_old_network_file_is_said_to_lack_signs():
    route = made_up(detail={"network": SimpleNamespace(signs=None)})
    assert "Build it again" in text_of(route, directions=True)
    assert "Build it again" not in text_of(route)


def saving(*fuels_l, **changes):
    return text_of(made_up(detail={"comparison": comparison(*fuels_l)}, **changes))


def test_the_saving_is_what_the_driver_gets_and_is_split_into_road_speed_and_buttons():
    text = saving(1.25, 1.15, 1.04, 1.01, cruise_kmh=100.0)
    assert "Saves 0.24 L (19.2 %) and 0.48 EUR for an extra 1 min" in text
    assert "0.10 L from the road" in text
    assert "0.11 L from easing off to 100 km/h" in text
    assert "0.03 L from the buttons" in text


def test_the_real_saving_comes_before_the_ideal_figures():
    text = text_of(made_up())
    order = ["Saves 0.24 L", "Against the usual drive", "Fuel 1.00 L", "ideal use of the battery"]
    assert sorted(order, key=text.index) == order


def test_what_easing_off_would_save_is_offered():
    eased = made_up(cruise_kmh=100.0, detail={"comparison": comparison(1.25, 1.15, 0.9, 0.9)})
    text = text_of(made_up(detail={"eased": lambda units: eased}))
    assert "Easing off to 100 km/h would save 0.11 L" in text


def test_a_short_trips_saving_is_not_rounded_away_nor_given_as_a_share():
    text = saving(0.1, 0.096, 0.096, 0.096)
    assert "Saves 0.004 L and" in text
    assert "4.0 %" not in text


def test_a_trip_that_needs_no_fuel_says_so_and_not_100_percent():
    text = saving(0.3, 0.0, 0.0, 0.0, fuel_l=0.0)
    assert "Needs no fuel. Saves 0.30 L and" in text
    assert "100.0 %" not in text


def test_a_hybrid_is_compared_with_its_own_controller():
    assert "Left to itself, the car burns 1.01 L" in text_of(made_up(car="prius"))


def test_the_parts_add_up_as_printed():
    text = saving(1.128, 1.064, 1.064, 1.0)
    total, road, buttons = re.search(r"Saves (\S+) [^$]*?\n (\S+) L .*\n (\S+) L", text).groups()
    assert float(road) + float(buttons) == pytest.approx(float(total))


@pytest.mark.parametrize(
    ("usual_l", "headline"),
    [(1.0001, "No saving"), (0.8, "Takes 0.20 L (25.0 %) and 0.40 EUR more")],
)
def test_a_saving_that_is_none_is_not_called_one(usual_l, headline):
    text = saving(usual_l, 1.0, 1.0, 1.0)
    assert headline in text
    assert "Saves" not in text


@pytest.mark.parametrize(
    ("objective", "headline"), [("cost", "Saves 1.00 EUR (25.0 %)"), ("co2", "1.50 kg of CO₂")]
)
def test_the_saving_is_in_the_terms_of_the_objective(objective, headline):
    assert headline in saving(1.5, 1.0, 1.0, 1.0, objective=objective)


@pytest.mark.parametrize("car", ["leaf", "prius-prime"])
def test_where_no_fuel_is_burnt_the_saving_is_in_kwh(car):
    drives = Comparison(*(Outlay(0.0, kwh, 0.3 * kwh, 1.0) for kwh in (4.0, 3.0, 3.0, 3.0)))
    route = made_up(car=car, fuel_l=0.0, detail={"comparison": drives})
    assert "Saves 1.00 kWh (25.0 %)" in text_of(route)


def test_a_car_shows_only_the_figures_that_it_has():
    assert "Fuel" not in text_of(made_up(car="leaf"))
    assert "battery" not in saving(1.25, 1.0, 1.0, 1.0, car="camry").lower()


def test_without_baselines_no_saving_is_claimed():
    assert "usual drive" not in text_of(made_up(baselines=Baselines(None, None)))


def test_a_gap_is_never_rounded_down():
    assert "within 0.01 % of the optimum" in text_of(made_up(gap=2e-5))
    assert "within 0.13 % of the optimum" in text_of(made_up(gap=0.00121))


def test_us_units_leave_nothing_metric():
    stop = Visit("Inn", 47.04, 9.5, 0.0, at_m=1609.344, plugged_kwh=2.5)
    text = text_of(made_up(via=(stop,), alternatives=(made_up(),)), units="us")
    for expected in ["6.2 mi", "1,312 ft up", "0.264 gal (24 mpg)", "37 mph", "8.82 lb"]:
        assert expected in text
    assert "Via Inn (after 1.0 mi, plug in for 2.50 kWh)" in text
    assert not re.search(r"\d (km|m|L|kg)\b", text)


def test_unknown_units_are_refused():
    with pytest.raises(InputError, match="metric or us"):
        route_text(made_up(), units="imperial")


def test_alternatives_are_listed_with_the_route_fastest_first():
    others = (made_up(duration_s=540.0, fuel_l=1.2), made_up(duration_s=720.0, fuel_l=0.9))
    rows = re.findall(r"(.*) (\S+) min 10.0 km (\S+) L", text_of(made_up(alternatives=others)))
    assert rows == [
        ("Alternative 1", "9.0", "1.20"),
        ("This route", "10.0", "1.00"),
        ("Alternative 2", "12.0", "0.90"),
    ]


def test_names_are_neither_markup_nor_terminal_codes():
    assert f"From {HOSTILE}" in text_of(made_up(name=HOSTILE))
    origin = Visit("a\x1b[2J\x9b\u202eb", 47.0, 9.5, 0.0, 0.0, 0.0)
    assert "From a [2J b" in text_of(made_up(origin=origin))


def test_a_trip_that_goes_nowhere_divides_by_nothing():
    assert "Distance 0.0 km" in text_of(standing_still())


def test_a_range_states_both_distances_and_the_charge(demo_network):
    reach = Router(demo_network).range("Tessau", charge=0.4)
    text = printed(range_text(reach, units="us"))
    assert f"One way up to {reach.one_way_m / 1609.344:.1f} mi" in text
    assert f"There and back up to {reach.round_trip_m / 1609.344:.1f} mi" in text
    assert "Charge 40 %" in text


@pytest.mark.parametrize(
    ("seconds", "expected"),
    [(0, "0 s"), (59.6, "1 min"), (3590, "1 h 00 min"), (7500, "2 h 05 min")],
)
def test_durations_carry_over_into_the_next_unit(seconds, expected):
    assert duration(seconds) == expected
