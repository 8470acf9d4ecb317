import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybridroute.errors import InputError
from hybridroute.physics.chassis import chassis_of, phases_of
from hybridroute.physics.components import DRIVELINES, ENGINES
from hybridroute.physics.habitat import ROAD, Climate
from hybridroute.physics.operating import FULL_POWER_LOSS, MOTOR_EFFICIENCY, lab_losses
from hybridroute.physics.powertrain import Powertrain, ScaledPowertrain, Stretches
from hybridroute.physics.table import Phases
from hybridroute.physics.vehicle import Vehicle
from hybridroute.physics.vehicles.loading import load_vehicle, preset_names

ROUNDING_KWH = 1e-9


@st.composite
def invented_cars(draw):
    kind = draw(st.sampled_from(["hev", "phev", "bev", "ice"]))
    return Vehicle(
        name="invented",
        kind=kind,
        mass_kg=draw(st.floats(600, 4000)),
        road_load=(draw(st.floats(60, 400)), draw(st.floats(-2, 8)), draw(st.floats(0.2, 1.2))),
        engine_kw=0 if kind == "bev" else draw(st.floats(20, 500)),
        motor_kw=0 if kind == "ice" else draw(st.floats(5, 400)),
        battery_kwh=0 if kind == "ice" else 5,
        engine=None if kind == "bev" else draw(st.sampled_from(list(ENGINES))),
        efficiency_factor=draw(st.floats(0.6, 1.1)),
    )


CARS = st.sampled_from(preset_names()).map(load_vehicle) | invented_cars()
TEMPERATURES = st.none() | st.floats(-40, 55)
POWERTRAINS = st.builds(Powertrain, CARS, temperature_c=TEMPERATURES, load_kg=st.floats(0, 800))


def random_stretches(count=300):
    rng = np.random.default_rng(1)
    length_m = rng.uniform(1, 500, count)
    return Stretches(
        length_m,
        length_m / rng.uniform(1, 45, count),
        length_m * rng.uniform(-0.25, 0.25, count),
        rng.uniform(0, 100, count) * (rng.random(count) < 0.3),
        rng.uniform(0, 3000, count),
    )


def stretch(speed_kmh, grade=0.0, altitude_m=0.0):
    return Stretches(*np.array([[1000], [3600 / speed_kmh], [1000 * grade], [0], [altitude_m]]))


def corners(powertrain, curves):
    """The battery use and the fuel at each corner of each curve."""
    slopes = np.diff(curves.cost_kwh) / np.diff(powertrain.rates)
    use_kwh = np.column_stack([slopes, curves.least_kwh])
    return use_kwh, curves.cost_kwh - powertrain.rates * use_kwh


def consumption_kwh(name, road, **conditions):
    curves = Powertrain(load_vehicle(name), **conditions).curves(road)
    return curves.cost_kwh.max() or curves.electric_kwh[0]


@given(POWERTRAINS)
def test_curves_are_convex_and_end_where_they_say(powertrain):
    for curves in (
        powertrain.curves(random_stretches()),
        powertrain.per_kinetic,
        powertrain.per_wait,
    ):
        use_kwh, fuel_kwh = corners(powertrain, curves)
        assert (np.diff(use_kwh) <= ROUNDING_KWH).all()
        assert (fuel_kwh >= -ROUNDING_KWH).all()
        assert use_kwh[:, 0] == pytest.approx(curves.most_kwh, abs=ROUNDING_KWH)
        engine_off = curves.cost_kwh[:, 0] == 0
        assert curves.electric_kwh[engine_off] == pytest.approx(curves.most_kwh[engine_off])
        assert powertrain.vehicle.kind == "bev" or (curves.least_kwh <= 0).all()


@given(POWERTRAINS)
def test_no_stretch_delivers_more_than_its_fuel_and_battery_hold(powertrain):
    wheel_kw = np.linspace(-300, 900, 601)[:, None]
    curves = powertrain.table.curves(Phases(wheel_kw, np.full_like(wheel_kw, 3600)))
    use_kwh, fuel_kwh = corners(powertrain, curves)
    assert (0.5 * fuel_kwh + use_kwh >= wheel_kw).all()  # no engine is half efficient


@given(POWERTRAINS)
def test_no_loop_gains_energy(powertrain):
    up = random_stretches()
    down = up._replace(rise_m=-up.rise_m, duration_s=up.length_m / 15)
    (up_use, up_fuel), (down_use, down_fuel) = (
        corners(powertrain, powertrain.curves(road)) for road in (up, down)
    )
    assert ((up_fuel + up_use).min(axis=1) + (down_fuel + down_use).min(axis=1) > 0).all()


@given(POWERTRAINS, st.floats(1e-4, 0.1))
def test_a_steeper_road_never_costs_less(powertrain, more_grade):
    road = random_stretches()
    steeper = road._replace(rise_m=road.rise_m + more_grade * road.length_m)
    before, after = powertrain.curves(road), powertrain.curves(steeper)
    assert (after.cost_kwh >= before.cost_kwh - ROUNDING_KWH).all()
    assert (after.electric_kwh >= before.electric_kwh - ROUNDING_KWH).all()


@given(CARS, st.floats(1, 800))
def test_more_load_on_a_climb_never_costs_less(car, load_kg):
    road = random_stretches()
    climb = road._replace(rise_m=np.abs(road.rise_m))
    before, after = Powertrain(car).curves(climb), Powertrain(car, load_kg=load_kg).curves(climb)
    assert (after.cost_kwh >= before.cost_kwh - ROUNDING_KWH).all()
    assert (after.electric_kwh >= before.electric_kwh - ROUNDING_KWH).all()


@pytest.mark.parametrize("wheel_kw", [-90, -12, 0, 3, 11, 37, 95])
def test_the_table_matches_a_plain_search_over_engine_power(wheel_kw):
    car = load_vehicle("prius-prime")
    driveline, losses = DRIVELINES["hybrid"], lab_losses(car)
    efficiency = driveline.efficiency * car.efficiency_factor
    shaft_kw = wheel_kw / efficiency
    if wheel_kw < 0:
        shaft_kw = wheel_kw * efficiency * driveline.recuperated_share
    points = []
    for engine_kw in [None, *np.linspace(0, max(car.engine_kw, shaft_kw + 0.4), 2000)]:
        motor_kw = max(shaft_kw - (engine_kw or 0), -car.motor_kw)
        if motor_kw <= car.motor_kw:
            battery_kw = max(motor_kw / MOTOR_EFFICIENCY, motor_kw * MOTOR_EFFICIENCY)
            battery_kw += FULL_POWER_LOSS * motor_kw**2 / car.motor_kw + losses.auxiliary_kw
            fuel_kw = (
                0
                if engine_kw is None
                else losses.engine.fuel_kw(np.array(engine_kw), car.engine_kw)
            )
            points.append((fuel_kw, battery_kw))
    table = ScaledPowertrain(car).table
    expected = [min(fuel + rate * use for fuel, use in points) for rate in table.rates]
    curves = table.curves(Phases(np.array([[float(wheel_kw)]]), np.array([[3600.0]])))
    assert curves.cost_kwh[0] == pytest.approx(expected, abs=0.05)


def test_a_plug_in_burns_exactly_nothing_until_its_motor_is_too_weak():
    powertrain = Powertrain(load_vehicle("prius-prime"))
    assert powertrain.curves(stretch(90, 0.04)).cost_kwh[0, 0] == 0
    assert powertrain.curves(stretch(130, 0.1)).cost_kwh[0, 0] > 0


def test_stopping_gives_no_extra_time_in_which_to_charge():
    powertrain, road = Powertrain(load_vehicle("prius-prime")), random_stretches()
    road = road._replace(kinetic_j_per_kg=road.kinetic_j_per_kg + 200)
    assert (-powertrain.curves(road).least_kwh < 68 * road.duration_s / 3600).all()


def test_recuperation_stops_at_the_power_limit():
    steep, steeper = (
        Powertrain(load_vehicle("prius")).curves(stretch(90, grade)) for grade in (-0.2, -0.3)
    )
    assert steep.most_kwh < 0
    assert steeper.most_kwh == pytest.approx(steep.most_kwh)


def test_a_combustion_car_idles_when_standing_and_burns_nothing_downhill():
    powertrain = Powertrain(load_vehicle("camry"))
    assert 0.5 < 3600 * powertrain.per_wait.cost_kwh[0, 0] / 8.903 < 1.5
    assert powertrain.curves(stretch(60, -0.12)).cost_kwh[0, 0] == 0


def test_a_stretch_of_no_length_and_no_time_costs_nothing():
    curves = Powertrain(load_vehicle("prius")).curves(Stretches(*np.zeros((5, 1))))
    assert not any(values.any() for values in curves)


@pytest.mark.parametrize("name", ["prius", "leaf", "camry"])
def test_cold_and_heat_cost_energy_and_thin_air_saves_it(name):
    town, motorway = stretch(40), stretch(120)
    assert consumption_kwh(name, town, temperature_c=20) == consumption_kwh(name, town)
    assert consumption_kwh(name, town, temperature_c=-7) > 1.1 * consumption_kwh(name, town)
    assert consumption_kwh(name, town, temperature_c=35) > 1.05 * consumption_kwh(name, town)
    assert consumption_kwh(name, stretch(120, 0, 2400)) < 0.9 * consumption_kwh(name, motorway)


def test_the_model_scales_to_observed_consumption():
    car = dataclasses.replace(
        load_vehicle("prius-prime"), observed_l_per_100km=5.0, observed_kwh_per_100km=12.0
    )
    assert Powertrain(car).everyday == pytest.approx((5.0, 12.0), rel=2e-3)


def test_a_plug_ins_mixed_consumption_is_not_taken_for_its_fuel_consumption():
    with pytest.raises(InputError, match="battery empty"):
        Powertrain(dataclasses.replace(load_vehicle("volt"), observed_l_per_100km=1.8))


@pytest.mark.parametrize(
    "conditions", [{"temperature_c": 70}, {"temperature_c": np.nan}, {"load_kg": -1}]
)
def test_impossible_conditions_are_refused(conditions):
    with pytest.raises(InputError, match="must be from"):
        Powertrain(load_vehicle("prius"), **conditions)


def wheel_work_kwh(car, road):
    phases = phases_of(chassis_of(car, 0.0, Climate(), 1.0), road)
    return (phases.wheel_kw * phases.duration_s).sum() / 3600


@pytest.mark.parametrize("grade", [-0.08, 0.03, 0.12])
def test_a_climb_takes_mass_times_gravity_times_height(grade):
    car = load_vehicle("bolt")
    extra_kwh = wheel_work_kwh(car, stretch(50, grade)) - wheel_work_kwh(car, stretch(50))
    assert extra_kwh == pytest.approx(car.mass_kg * 9.81 * 1000 * grade / 3.6e6)


def test_the_allowance_scales_road_load_and_standing_load_from_the_ordinary():
    car = load_vehicle("bolt")
    more = 1.4 / 1.15
    allowed = dataclasses.replace(car, real_world_allowance=0.4)
    heavier = dataclasses.replace(
        car,
        road_load=tuple(more * term for term in car.road_load),
        auxiliary_kw=more * (car.auxiliary_kw + ROAD.standing_kw) - ROAD.standing_kw,
    )
    plain_kwh, allowed_kwh, heavier_kwh = (
        Powertrain(each).curves(stretch(100)).electric_kwh[0] for each in (car, allowed, heavier)
    )
    assert allowed_kwh == pytest.approx(heavier_kwh, rel=0.005)
    assert allowed_kwh > 1.15 * plain_kwh


def test_a_plug_in_runs_its_engine_for_warmth_in_frost_only():
    def least_fuel_kwh(temperature_c):
        powertrain = Powertrain(load_vehicle("volt"), temperature_c=temperature_c)
        return powertrain.curves(stretch(50)).cost_kwh[0, 0]

    assert least_fuel_kwh(20) == least_fuel_kwh(0) == 0
    assert least_fuel_kwh(-20) > least_fuel_kwh(-10) > 0


def test_an_owners_average_is_that_of_all_seasons():
    car = dataclasses.replace(load_vehicle("prius"), observed_l_per_100km=5.5)
    winter, spring, summer = (
        Powertrain(car, temperature_c=each).everyday.fuel_l for each in (-2, 10, 25)
    )
    assert winter > 5.5 > spring
    assert (winter + spring + summer) / 3 == pytest.approx(5.5)
