"""Routes on small hilly towns, against every path that a plain search can list."""

import itertools
import math

import numpy as np
import pytest
import rasterio

import hybridroute as hr
from hybridroute.physics.powertrain import Powertrain, Stretches
from hybridroute.planning.paths import contest
from hybridroute.solver.curves import Battery, Curves
from hybridroute.solver.path import best_battery_use
from hybridroute.solver.search import Outcome, Search
from tests.maps import Map
from tests.planning.driving.naive import just_drive
from tests.planning.trips import replay


def hilly_town(seed, folder):
    """A grid of 3 by 4 crossings, with a cul-de-sac S at one corner and T at the other."""
    random = np.random.default_rng(seed)
    grid = np.array(list("abcdefghijkl")).reshape(3, 4)
    town = Map(
        S=(-300, 0),
        T=(3000, 1800),
        **{
            name: 900 * np.array(at[::-1]) + random.uniform(-99, 99, 2)
            for at, name in np.ndenumerate(grid)
        },
    )
    town.way("Sa", "lT")
    for line in [*grid, *grid.T]:
        for pair in itertools.pairwise(line):
            town.way("".join(pair), highway="secondary", maxspeed=random.choice([50, 60, 80, 100]))
    town.restrict("no_left_turn", "ab", "b", "bf").tag("g", highway="traffic_signals")
    y, x = np.mgrid[0:60, 0:90]
    heights = 500 + 30 * np.sin(x / 5 + seed) + 25 * np.cos(y / 3 + 2 * seed)
    corner = rasterio.Affine(0.001, 0, 9.48, 0, -0.001, 47.14)
    with rasterio.open(
        folder / "hills.tif", "w", "GTiff", 90, 60, 1, "EPSG:4326", corner, "float32"
    ) as file:
        file.write(heights, 1)
    return town, town.build(dem=[folder / "hills.tif"])


class Oracle:
    """Every way from S to T that comes to no junction twice, with curves straight from physics."""

    def __init__(self, town, network, vehicle):
        self.network, self.powertrain = network, Powertrain(hr.load_vehicle(vehicle))
        links, edges, points = network.links, network.edges, network.points
        first, last = links.first_point[edges.link], links.first_point[edges.link + 1] - 1
        self.start, self.end = (
            np.where(edges.forward, first, last),
            np.where(edges.forward, last, first),
        )
        self.place = list(zip(points.lat.round(7), points.lon.round(7), strict=True))
        self.goal = town.position("T")
        (edge,) = (e for e, at in enumerate(self.start) if self.place[at] == town.position("S"))
        self.paths = [self.priced(*path) for path in self.walks([edge], [])]

    def walks(self, edges, turns):
        seen = [self.place[self.end[edge]] for edge in edges]
        if seen[-1] == self.goal:
            yield edges, turns
        elif seen[-1] not in seen[:-1]:
            for turn in range(*self.network.turns.first_out[edges[-1] : edges[-1] + 2]):
                yield from self.walks([*edges, self.network.turns.to_edge[turn]], [*turns, turn])

    def priced(self, path, turns):
        network, powertrain = self.network, self.powertrain
        low, high = (
            network.points.height_m[at[path]].astype(float) for at in (self.start, self.end)
        )
        length_m, edge_s = (
            network.links.length_m[network.edges.link[path]],
            network.edges.duration_s[path],
        )
        bends = network.edges.kinetic_j_per_kg[path]
        kinetic = np.append(0.0, network.turns.kinetic_j_per_kg[turns])
        wait_s = np.append(0.0, network.turns.duration_s[turns])
        on_edges = powertrain.curves(
            Stretches(length_m, edge_s, high - low, bends, (low + high) / 2)
        )
        cost, least, most, _ = (
            edge
            + np.multiply.outer(kinetic, per_kinetic[0])
            + np.multiply.outer(wait_s, per_wait[0])
            for edge, per_kinetic, per_wait in zip(
                on_edges, powertrain.per_kinetic, powertrain.per_wait, strict=True
            )
        )
        duration_s = (wait_s + edge_s).sum()
        return Curves(powertrain.rates, cost, least, most), duration_s, length_m.sum(dtype=float)

    def least_fuel_l(self, charge, arrive, max_delay):
        car = self.powertrain.vehicle
        battery = Battery(car.battery_kwh, charge * car.battery_kwh, arrive * car.battery_kwh, True)
        limit_s = (1 + max_delay) * min(duration_s for _, duration_s, _ in self.paths)
        timely = (curves for curves, duration_s, _ in self.paths if duration_s <= limit_s)
        warm_kwh = min(best_battery_use(curves, battery).value for curves in timely)
        return (warm_kwh + self.powertrain.cold_start_kwh) / car.fuel_kwh_per_l


@pytest.fixture(scope="module", params=range(4))
def town(request, tmp_path_factory):
    return hilly_town(request.param, tmp_path_factory.mktemp("town"))


@pytest.mark.parametrize(
    ("vehicle", "charge", "arrive"),
    [("prius", 0.5, 0.5), ("prius-prime", 0.05, 0), ("volt", 0.3, 0.3), ("camry", 0, 0)],
)
@pytest.mark.parametrize("in_two_steps", [False, True])
def test_it_burns_the_least_of_all_paths_within_the_limit(
    town, vehicle, charge, arrive, in_two_steps, monkeypatch
):
    if in_two_steps:
        monkeypatch.setattr(contest, "_SMALL_CORRIDOR", 8)
    (town, network), fuels = town, set()
    oracle, router = Oracle(town, network, vehicle), hr.Router(network, vehicle)
    for delay in (0.0, 0.03, 0.1, 0.2, None):
        route = router.route(
            town.position("S"),
            town.position("T"),
            charge=charge,
            arrive=arrive,
            max_delay=delay,
            min_gain_ml=0,
        )
        least_l = oracle.least_fuel_l(charge, arrive, math.inf if delay is None else delay + 1e-12)
        assert route.fuel_l == pytest.approx(least_l, abs=1e-7)
        assert route.gap < 1e-6
        replay(route, arrive=arrive, max_delay=delay)
        fuels.add(round(least_l, 6))
    assert len(fuels) > 1, "the limit never bound, so this town tests little"


def test_time_and_distance_choose_the_road_by_that_alone(town):
    town, network = town
    _, durations_s, lengths_m = zip(*Oracle(town, network, "prius").paths, strict=True)
    router, ends = hr.Router(network, "prius"), (town.position("S"), town.position("T"))
    assert router.route(*ends, objective="time").duration_s == pytest.approx(min(durations_s))
    shortest = router.route(*ends, objective="distance", max_delay=0)
    assert shortest.distance_m == pytest.approx(min(lengths_m))
    replay(shortest, arrive=0.5, max_delay=None)


def test_with_no_fuel_to_burn_it_uses_the_least_electricity(town):
    town, network = town
    route = hr.Router(network, "volt").route(
        town.position("S"), town.position("T"), charge=0.5, max_delay=None, min_gain_ml=0
    )
    assert route.fuel_l == 0
    least_kwh = min(curves.most.sum() for curves, _, _ in Oracle(town, network, "volt").paths)
    assert route.battery_kwh == pytest.approx(least_kwh)


@pytest.mark.parametrize(("vehicle", "charge"), [("camry", 0), ("prius", 0.5), ("volt", 0.03)])
def test_the_usual_drive_is_a_plain_controller_on_the_fastest_path(town, vehicle, charge):
    town, network = town
    oracle, car = Oracle(town, network, vehicle), hr.load_vehicle(vehicle)
    curves, duration_s, _ = min(oracle.paths, key=lambda path: path[1])
    arrive = 0 if car.has_plug else charge
    battery = Battery(car.battery_kwh, charge * car.battery_kwh, arrive * car.battery_kwh, True)
    fuel_kwh, end_kwh = just_drive(curves, oracle.powertrain, battery)
    route = hr.Router(network, vehicle).route(town.position("S"), town.position("T"), charge=charge)
    usual = route.baselines.usual
    assert usual.duration_s == pytest.approx(duration_s)
    fuel_kwh += oracle.powertrain.cold_start_kwh
    assert usual.fuel_l == pytest.approx(fuel_kwh / car.fuel_kwh_per_l, rel=1e-5)
    assert usual.charge_end * car.battery_kwh == pytest.approx(end_kwh, abs=1e-5)


def test_the_gap_of_a_search_cut_short_is_its_share_of_fuel_above_the_bound(town, monkeypatch):
    town, network = town
    oracle = Oracle(town, network, "prius")
    least_l = oracle.least_fuel_l(0.5, 0.5, math.inf)
    bound_kwh = (
        least_l * oracle.powertrain.vehicle.fuel_kwh_per_l - oracle.powertrain.cold_start_kwh
    )
    monkeypatch.setattr(Search, "best_path", lambda *_, **__: Outcome(None, bound_kwh, False))
    monkeypatch.setattr(contest.Contest, "_try_lanes", lambda *_: None)
    route = hr.Router(network, "prius").route(
        town.position("S"), town.position("T"), max_delay=None, min_gain_ml=0
    )
    assert route.fuel_l > 1.01 * least_l
    assert route.gap == pytest.approx(1 - least_l / route.fuel_l, abs=1e-6)
