import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hybridroute.physics.powertrain import Powertrain, Stretches
from hybridroute.physics.vehicle import BUTTONS
from hybridroute.physics.vehicles.loading import load_vehicle
from hybridroute.planning.answer.driver_plan import plan_for_driver
from hybridroute.planning.driving.course import Course
from hybridroute.planning.driving.ideal import ideal_drive
from hybridroute.planning.request.intake import trip_for
from hybridroute.planning.request.prices import TIE_RATE, Prices
from hybridroute.solver.curves import Battery, Curves
from hybridroute.solver.path import best_battery_use
from tests.planning.driving.naive import press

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
        find_shapes=None,
    )
    size = float(powertrain.vehicle.battery_kwh)
    return ideal_drive(
        course, powertrain, Battery(size, charge * size, arrive * size, True, TIE_RATE)
    )


def plan_of(drive, **options):
    """The plan, with no floor on what a press must gain unless one is given."""
    car, size = drive.powertrain.vehicle, drive.battery.capacity
    charges = {"charge": drive.battery.initial / size, "arrive": drive.battery.final / size}
    trip = trip_for(car, Prices(), **charges, **{"min_gain_ml": 0} | options)
    return plan_for_driver(drive, trip, None).plan


def follow(drive, presses):
    """The litres of pressing {stretch: mode}; infinite if a bound breaks.

    The controller's small buffer of charge is settled in fuel.
    """
    course, powertrain, battery = drive.course, drive.powertrain, drive.battery
    ended = press(course.curves, course.duration_s, powertrain, battery, presses)
    modes = np.array([presses.get(at) for at in range(len(course.stop))])
    mode = itertools.accumulate(["electric", *modes], lambda old, new: new or old)
    runs_in_zone = (np.array(list(mode)[1:]) != "electric") & course.engine_off
    if (
        ended is None
        or ended[1] < battery.final - (0.2 if ended[0] > 1e-9 else 1e-6)
        or runs_in_zone.any()
    ):
        return np.inf
    fuel_kwh, end_kwh = ended
    if fuel_kwh > 1e-9:
        fuel_kwh += powertrain.cold_start_kwh
        if abs(end_kwh - drive.charge_kwh[-1]) <= 0.35:
            wanted, reached = (
                best_battery_use(course.curves, battery._replace(final=each, rate=0.0)).value
                for each in (drive.charge_kwh[-1], end_kwh)
            )
            fuel_kwh += wanted - reached
    return fuel_kwh / 8.903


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
    plan = plan_of(drive, max_changes=max_changes, min_gap_m=min_gap_m)
    just_driving_l = follow(drive, {})
    if plan.steps[0].mode == "auto":
        assert just_driving_l == np.inf
        return
    modes = [step.mode for step in plan.steps]
    assert set(modes) <= set(drive.powertrain.vehicle.modes)
    assert len(modes) - (modes[0] == "electric") <= max_changes
    assert (np.diff([step.at_m for step in plan.steps]) >= min_gap_m).all()
    if not drive.battery.final:  # else a press may wait for a charge, and so fall within a stretch
        assert plan.fuel_l == pytest.approx(follow(drive, presses_of(plan)), abs=1e-5)
    assert drive.fuel_l - 1e-7 <= plan.fuel_l <= just_driving_l + 1e-5


def test_the_search_is_as_good_as_trying_every_pair_of_presses():
    drive = drive_on([("A", 10, 30, 0), ("B", 30, 110, 0.01), ("C", 40, 20, 0)], "bmw-330e", 0.11)
    best_l = min(
        follow(drive, dict(zip(places, modes, strict=True)))
        for places in itertools.combinations(range(0, 80, 10), 2)
        for modes in itertools.permutations(BUTTONS, 2)
    )
    assert best_l < follow(drive, {}) - 0.01
    assert plan_of(drive, max_changes=2).fuel_l <= best_l + 0.005


def test_charge_is_held_on_the_motorway_and_spent_in_town():
    drive = drive_on([MOTORWAY, TOWN], charge=0.09)
    plan = plan_of(drive)
    assert [step.mode for step in plan.steps][-2:] == ["hold", "electric"]
    assert plan.steps[-1].at_m == pytest.approx(15_000, abs=1000)
    assert plan.fuel_l < 1.02 * drive.fuel_l


def test_charge_is_made_before_a_zone():
    drive = drive_on([MOTORWAY, TOWN], charge=0.0, zone="High Street")
    plan = plan_of(drive)
    assert "charge" in [step.mode for step in plan.steps]
    assert plan.steps[-1].mode == "electric"
    assert plan.steps[-1].at_m <= 15_000
    assert follow(drive, presses_of(plan)) == pytest.approx(plan.fuel_l, abs=1e-5)


@pytest.mark.parametrize("min_gain_ml", [1, 5, 10, 30])
def test_each_press_earns_the_least_gain_and_the_plan_says_how_much(min_gain_ml):
    drive = drive_on([MOTORWAY, TOWN, MOTORWAY, TOWN, TOWN], charge=0.5)
    plan = plan_of(drive, min_gain_ml=min_gain_ml)
    presses = len(plan.steps) - (plan.steps[0].mode == "electric")
    assert plan.gain_l == pytest.approx(follow(drive, {}) - plan.fuel_l, abs=1e-5)
    assert plan.gain_l >= presses * min_gain_ml / 1000
    assert presses or min_gain_ml > 5


def test_a_charge_to_arrive_with_is_held_when_the_battery_is_down_to_it():
    plan = plan_of(drive_on([MOTORWAY], charge=0.5, arrive=0.4), min_gain_ml=10)
    assert plan.steps[-1].text.startswith("Switch to hold when the battery is at 40 %")


def test_a_car_with_no_charge_button_is_told_that_it_cannot_charge():
    (step,) = plan_of(drive_on([MOTORWAY], "volt", charge=0.0, arrive=0.2)).steps
    assert (step.mode, step.text[:7]) == ("auto", "No plan")


def test_with_charge_to_spare_the_plan_is_just_drive():
    plan = plan_of(drive_on([MOTORWAY, TOWN], charge=1.0))
    assert ([step.text[:10] for step in plan.steps], plan.fuel_l) == (["Just drive"], 0)


def test_a_hybrids_driver_is_told_that_the_route_is_their_part():
    drive = drive_on([TOWN, ("Pass", 50, 60, 0.06), ("Pass", 50, 60, -0.06)], "prius", 0.5, 0.5)
    plan = plan_of(drive)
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
