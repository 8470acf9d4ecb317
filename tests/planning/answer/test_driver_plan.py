import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hybridroute.physics.powertrain import Powertrain, Stretches
from hybridroute.physics.vehicle import BUTTONS, load_vehicle
from hybridroute.planning.answer.driver_plan import plan_for_driver
from hybridroute.planning.driving.course import Course, Shape
from hybridroute.planning.driving.ideal import ideal_drive
from hybridroute.planning.request.prices import TIE_RATE
from hybridroute.planning.request.trip import Presses
from hybridroute.solver.curves import Battery, Curves

STEP_M = 100.0
# A road is its name, its length in steps, its speed in km/h and its grade.
MOTORWAY, TOWN = ("A 1", 150, 115, 0.0), ("High Street", 60, 25, 0.0)


def drive_on(roads, name="prius-prime", charge=0.15, arrive=0.0, zone=None):
    powertrain = Powertrain(load_vehicle(name))
    names, _, speed_kmh, grade = (
        np.repeat(column, [road[1] for road in roads]) for column in zip(*roads, strict=True)
    )
    length_m, none = np.full(len(names), STEP_M), np.zeros(len(names))
    stretches = Stretches(length_m, 3.6 * length_m / speed_kmh, length_m * grade, none, none)
    energy, in_zone = powertrain.curves(stretches), names == zone
    energy.least_kwh[in_zone] = energy.most_kwh[in_zone] = energy.electric_kwh[in_zone]
    energy.cost_kwh[in_zone] = np.outer(energy.electric_kwh[in_zone], powertrain.rates)
    course = Course(
        *stretches[:3],
        curves=Curves(powertrain.rates, *energy[:3]).with_rates([TIE_RATE]),
        engine_off=in_zone,
        stop=np.full(len(names), -1),
        find_shapes=lambda: [Shape(1, str(name), False, ()) for name in names],
    )
    size = float(powertrain.vehicle.battery_kwh)
    return ideal_drive(
        course, powertrain, Battery(size, charge * size, arrive * size, True, TIE_RATE)
    )


def follow(drive, presses):
    """The litres of pressing {step: mode}, from the curves alone; infinite if a bound breaks."""
    (rates, cost, least, most), battery = drive.course.curves, drive.battery
    charge, floor, mode, fuel_kwh = battery.initial, None, "electric", 0.0
    for step, duration_s in enumerate(drive.course.duration_s):
        if step in presses:
            mode = presses[step]
            floor = None if mode == "electric" else charge
        if mode == "charge":
            floor = charge + 0.2 * drive.powertrain.vehicle.engine_kw * duration_s / 3600
        if floor is None and charge < most[step]:
            floor = 0.0
        use = most[step]
        if floor is not None:
            uses = [most[step], *(np.diff(cost[step]) / np.diff(rates)), least[step]]
            rate = drive.powertrain.sustaining_rate * (1 - (charge - floor))
            use = min(uses[np.searchsorted(rates, rate)], charge - floor)
            use = min(max(use, least[step], charge - battery.capacity), most[step])
        fuel_kwh += max(cost[step] - rates * use)
        charge = min(charge - use, battery.capacity)
        if charge < -1e-6 or (drive.course.engine_off[step] and mode != "electric"):
            return np.inf
    return fuel_kwh / 8.903 if charge >= battery.final - 1e-6 else np.inf


def presses_of(plan):
    return {round(step.at_m / STEP_M): step.mode for step in plan.steps}


ROADS = st.tuples(
    st.sampled_from(["", "A 1", "High Street"]),
    st.integers(1, 40),
    st.integers(20, 120),
    st.floats(-0.07, 0.07),
)


@settings(max_examples=50)
@given(
    roads=st.lists(ROADS, min_size=1, max_size=6),
    name=st.sampled_from(["prius-prime", "volt"]),
    charges=st.tuples(st.floats(0, 0.3), st.sampled_from([0.0, 0.1])),
    max_changes=st.integers(0, 6),
    min_gap_m=st.sampled_from([0, 1000, 3000]),
)
def test_a_plan_keeps_its_limits_and_burns_what_it_says(
    roads, name, charges, max_changes, min_gap_m
):
    if (drive := drive_on(roads, name, *charges)) is None:
        return
    plan = plan_for_driver(drive, Presses(max_changes, min_gap_m))
    just_driving_l = follow(drive, {})
    if plan.steps[0].mode == "auto":
        assert just_driving_l == np.inf
        return
    modes = [step.mode for step in plan.steps]
    assert set(modes) <= set(drive.powertrain.vehicle.modes)
    assert len(modes) - (modes[0] == "electric") <= max_changes
    assert (np.diff([step.at_m for step in plan.steps]) >= min_gap_m).all()
    assert plan.fuel_l == pytest.approx(follow(drive, presses_of(plan)), abs=1e-5)
    assert drive.fuel_l - 1e-7 <= plan.fuel_l <= just_driving_l + 1e-5


def test_the_search_is_as_good_as_trying_every_pair_of_presses():
    drive = drive_on([("A", 10, 30, 0), ("B", 30, 110, 0.01), ("C", 40, 20, 0)], "bmw-330e", 0.11)
    best_l = min(
        follow(drive, dict(zip(places, modes, strict=True)))
        for places in itertools.combinations(range(0, 80, 10), 2)
        for modes in itertools.permutations(BUTTONS, 2)
    )
    assert best_l < follow(drive, {}) - 0.005
    assert plan_for_driver(drive, Presses(2)).fuel_l <= best_l + 0.001


def test_charge_is_held_on_the_motorway_and_spent_in_town():
    drive = drive_on([MOTORWAY, TOWN], charge=0.09)
    plan = plan_for_driver(drive, Presses())
    assert [step.mode for step in plan.steps][-2:] == ["hold", "electric"]
    assert plan.steps[-1].at_m == pytest.approx(15_000, abs=1000)
    assert plan.fuel_l < 1.02 * drive.fuel_l


def test_charge_is_made_before_a_zone():
    drive = drive_on([MOTORWAY, TOWN], charge=0.0, zone="High Street")
    plan = plan_for_driver(drive, Presses())
    assert "charge" in [step.mode for step in plan.steps]
    assert plan.steps[-1].mode == "electric"
    assert plan.steps[-1].at_m <= 15_000
    assert follow(drive, presses_of(plan)) == pytest.approx(plan.fuel_l, abs=1e-5)


def test_a_step_names_the_road_that_it_is_taken_on():
    drive = drive_on([("A 1", 10, 115, 0.0), TOWN], charge=0.08, zone="High Street")
    plan = plan_for_driver(drive, Presses())
    assert plan.steps[-1].text.startswith("Switch to electric as you join High Street")


def test_a_car_with_no_charge_button_is_told_that_it_cannot_charge():
    (step,) = plan_for_driver(drive_on([MOTORWAY], "volt", charge=0.0, arrive=0.2), Presses()).steps
    assert (step.mode, step.text[:7]) == ("auto", "No plan")


def test_with_charge_to_spare_the_plan_is_just_drive():
    plan = plan_for_driver(drive_on([MOTORWAY, TOWN], charge=1.0), Presses())
    assert ([step.text[:10] for step in plan.steps], plan.fuel_l) == (["Just drive"], 0)


def test_a_hybrids_driver_is_told_that_the_route_is_their_part():
    drive = drive_on([TOWN, ("Pass", 50, 60, 0.06), ("Pass", 50, 60, -0.06)], "prius", 0.5, 0.5)
    plan = plan_for_driver(drive, Presses())
    assert "the route is your part" in plan.steps[0].text
    assert plan.fuel_l > drive.fuel_l


def test_what_a_plug_gives_counts_towards_the_plan(demo_network):
    from hybridroute import Router, Stop
    from hybridroute.demo.region import DESTINATION, ORIGIN

    router = Router(demo_network)
    dry, plugged = (
        router.route(ORIGIN, stop, charge=0.1, round_trip=True)
        for stop in (Stop(DESTINATION), Stop(DESTINATION, plug_kwh=1.0))
    )
    assert plugged.fuel_l <= plugged.plan.fuel_l < dry.plan.fuel_l - 0.15
