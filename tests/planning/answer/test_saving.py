"""The saving is what a driver can really get."""

import pytest

import hybridroute as hr
from tests.planning.trips import seeded_trips


@pytest.mark.parametrize("name", ["andorra", "mannheim"])
@pytest.mark.parametrize(("vehicle", "charge"), [("prius", 0.5), ("prius-prime", 0.2)])
def test_on_the_fastest_road_a_plan_never_does_worse_than_the_usual_drive(
    region, name, vehicle, charge
):
    router = hr.Router(region(name), vehicle)
    for trip in seeded_trips(region(name), 30, seed=1):
        route = router.route(*trip, charge=charge, objective="time")
        presses = len(route.plan.steps) - (route.plan.steps[0].mode in ("auto", "electric"))
        assert route.saving.fuel_l == pytest.approx(route.plan.gain_l, abs=1e-7)
        assert route.saving.fuel_l >= 0.006 * presses - 1e-7
        assert route.saving.extra_s == 0
        assert route.plan.fuel_l >= route.fuel_l - 1e-7


def test_a_hybrids_saving_is_the_usual_drive_less_its_own_controller(region):
    router = hr.Router(region("mannheim"), "prius")
    for trip in seeded_trips(region("mannheim"), 10, seed=2):
        route = router.route(*trip, ease_off=True)
        usual, saving = route.baselines.usual, route.saving
        assert saving.fuel_l == pytest.approx(usual.fuel_equal_charge_l - route.plan.fuel_l)
        assert saving.cost == pytest.approx(1.75 * saving.fuel_l)
        assert saving.co2_kg == pytest.approx(2.35 * saving.fuel_l)
        assert saving.extra_s == pytest.approx(route.duration_s - usual.duration_s)


def commute(region, price):
    work = hr.Stop((49.405, 8.685), plug_kwh=28, price_per_kwh=price)
    router = hr.Router(region("mannheim"), "volt")
    options = {"charge": 0.45, "round_trip": True, "objective": "cost", "min_gain_ml": 0}
    return router.route((49.54, 8.45), work if price is not None else work.place, **options)


def test_a_dear_plug_that_nobody_uses_changes_nothing(region):
    dear, none = commute(region, 50.0), commute(region, None)
    assert dear.via[0].plugged_kwh == 0
    assert dear.baselines.usual.cost == pytest.approx(none.baselines.usual.cost)


def test_a_free_plug_leaves_no_wide_gap(region):
    assert commute(region, 0.0).gap < 0.001


def test_the_usual_drive_does_not_hold_charge_that_a_plug_will_give(region):
    stop = hr.Stop((49.401, 8.571), plug_kwh=2)
    router = hr.Router(region("mannheim"), "volt")
    route = router.route((49.402, 8.554), stop, charge=0.3, arrive=0.3, round_trip=True)
    assert route.baselines.usual.fuel_l == route.saving.fuel_l == 0


def test_arriving_as_one_started_takes_one_press(region):
    router = hr.Router(region("andorra"), "volt")
    route = router.route("Andorra la Vella", "Pal", charge=0.6, arrive=0.6)
    assert route.plan.steps[0].mode == "hold"


def test_a_refusal_offers_easing_off_where_that_would_work(region):
    router, ends = hr.Router(region("mannheim"), "leaf"), ((49.54, 8.45), (49.405, 8.685))
    needed = 1 - router.route(*ends, ease_off=True).charge_end
    with pytest.raises(hr.NoRouteError, match="--ease-off"):
        router.route(*ends, charge=needed + 0.105)
