"""Enclaves, copied edges and left-out U-turns take no trip away, and allow no illegal one."""

import itertools
import random
import string

import numpy as np
import pytest

from hybridroute.ingest.roads import assemble, through_roads
from hybridroute.network.graph import Access, WayFlag
from tests.ingest.roads.oracle import Driver, Oracle
from tests.maps import Map


def test_a_public_street_behind_a_private_road_is_an_end_but_no_shortcut():
    town = Map(A=(0, 0), P=(100, 0), Q=(200, 0), B=(300, 0), X=(150, 900), R=(100, -50))
    town.nodes |= {"S": (-99, 0), "T": (399, 0)}
    driver = Driver(town.way("SA", "AXB", "BT", "PQ", "PR").way("AP", "QB", access="private"))
    assert [driver.path(*trip) for trip in ("AR", "RB")] == ["APR", "RPQB"]
    assert driver.path("S", "T") == "SAXBT"


def test_a_trip_to_one_private_road_does_not_open_another_across_the_street():
    town = Map(S=(-99, 0), A=(0, 0), B=(200, 0), X=(100, 900), Y=(300, 99), P=(300, 0), Q=(400, 0))
    driver = Driver(town.way("SA", "AXB", "BY").way("AB", "BP", "PQ", access="private"))
    assert driver.path("S", "Q") == "SAXBPQ"


def crossing():
    """A forecourt from P to Q cuts the corner at C."""
    town = Map(W=(-900, 0), P=(-40, 0), C=(0, 0), E=(900, 0), Q=(0, -40), S=(0, -900), F=(-30, -30))
    return town.way("WPC", "CE", "CQS", highway="primary").way("PFQ", highway="service")


def test_a_forecourt_is_no_shortcut_and_needs_no_warning():
    driver = Driver(crossing())
    assert [driver.path(*trip) for trip in ("WS", "SW")] == ["WPCQS", "SQCPW"]
    assert not (driver.network.ways.flags & WayFlag.RESTRICTED).any()


def test_a_forecourt_is_no_way_round_a_banned_turn():
    assert (
        Driver(crossing().restrict("no_right_turn", "WPC", "C", "CQS")).path("W", "S") == "WPCECQS"
    )


@pytest.mark.parametrize("estate", [{"motor_vehicle": "destination"}, {"highway": "service"}])
@pytest.mark.parametrize("shortcut", [{"access": "private"}, {"highway": "track"}])
def test_a_private_road_is_no_shortcut_within_an_estate(estate, shortcut):
    town = Map(S=(-900, 0), A=(0, 0), B=(100, 0), X=(400, 500), C=(700, 0), T=(900, 0), M=(400, 0))
    town.nodes["H"] = (400, -50)
    driver = Driver(town.way("SA").way("ABXCT", **estate).way("BMC", "MH", **shortcut))
    assert [driver.path(*trip) for trip in ("ST", "TS", "SH")] == ["SABXCT", "TCXBAS", "SABMH"]


@pytest.mark.parametrize("middle", [{"highway": None, "route": "ferry"}, {"highway": "secondary"}])
def test_service_roads_that_lead_to_a_ferry_or_a_main_road_are_for_everyone(middle):
    town = Map(S=(-99, 0), A=(0, 0), P=(200, 0), Q=(250, 0), B=(450, 0), T=(549, 0), X=(200, 5000))
    town.way("SA", "AXB", "BT").way("AP", "QB", highway="service").way("PQ", **middle)
    assert Driver(town).path("S", "T") == "SAPQBT"


@pytest.mark.parametrize("rest", [{"oneway": "yes"}, {}])
def test_a_one_way_service_road_that_is_the_only_link_is_driven(rest):
    town = Map(A=(0, 0), B=(300, 0), C=(400, 0), D=(600, 0)).way("AB", "CD", **rest)
    assert Driver(town.way("BC", highway="service", oneway="yes")).path("A", "D") == "ABCD"


def two_districts():
    """Each has a private shortcut. The second's runs from C to D."""
    town = Map(S=(-99, 0), A=(0, 0), B=(300, 0), X=(150, 2000), T=(399, 0))
    town.nodes |= {"U": (500, 0), "C": (600, 0), "D": (900, 0), "Y": (750, 900), "V": (999, 0)}
    return town.way("SA", "AXB", "BT", "UC", "CYD", "DV").way("AB", "CD", access="private")


def test_each_island_has_its_own_public_network():
    driver = Driver(two_districts())
    assert [driver.path(*trip) for trip in ("ST", "UV", "SV")] == ["SAXBT", "UCYDV", None]


def test_a_large_district_behind_a_private_bridge_is_public(monkeypatch):
    monkeypatch.setattr(through_roads, "LARGE_M", 3000)
    driver = Driver(two_districts().way("TU", access="private"))
    assert (driver.path("S", "V"), driver.path("V", "S")) == ("SAXBTUCYDV", "VDYCUTBXAS")


def random_town(seed):
    """A ragged grid with one-ways, private roads, bollards and bans, and each ban's letters."""
    rng = random.Random(seed)
    cells = dict(zip(itertools.product(range(5), repeat=2), string.ascii_letters, strict=False))
    town = Map(**{letter: (100 * x, 100 * y) for (x, y), letter in cells.items()})
    for (x, y), letter in cells.items():
        for other in (cells.get((x + 1, y)), cells.get((x, y + 1))):
            if other and rng.random() < 0.75:
                oneway = rng.choice(["no"] * 6 + ["yes", "-1"])
                access = rng.choice([None] * 8 + ["private", "destination"])
                highway = rng.choice(["residential"] * 4 + ["service", "primary"])
                town.way(letter + other, oneway=oneway, access=access, highway=highway)
    town.tag(rng.choice(sorted(town.nodes)), barrier="bollard")
    ways = {frozenset(nodes): nodes for nodes, _ in town.ways}
    banned = []
    for _ in range(25):
        walk = rng.choice(list(ways.values()))[:: rng.choice([1, -1])]
        for _ in range(rng.choice([1, 1, 2, 3])):
            onward = [n for n in town.nodes if n not in walk and frozenset(walk[-1] + n) in ways]
            walk += rng.choice(onward or [""])
        start, *via = [ways[frozenset(pair)] for pair in itertools.pairwise(walk)]
        if via:
            town.restrict("no_straight_on", start, *(via[:-1] or [walk[1]]), via[-1])
            banned.append(walk)
    return town, banned


def legal_pairs(town, banned):
    """The pairs of ways with a legal walk between them, by a search that remembers three steps."""
    steps = {nodes for nodes, tags in town.ways if tags["oneway"] != "-1"}
    steps |= {nodes[::-1] for nodes, tags in town.ways if tags["oneway"] != "yes"}
    pairs = set()
    for start in steps:
        seen, stack = {start}, [start]
        while stack:
            walk = stack.pop()
            pairs.add((frozenset(start), frozenset(walk[-2:])))
            for step in steps:
                longer = walk + step[1]
                passes = step[0] == walk[-1] not in town.node_tags and step[1] != walk[-2]
                if passes and not longer.endswith(tuple(banned)) and longer[-4:] not in seen:
                    seen.add(longer[-4:])
                    stack.append(longer[-4:])
    return pairs


@pytest.mark.parametrize("seed", range(12))
def test_the_graph_of_a_random_town_has_the_legal_walks_and_no_other(seed):
    town, banned = random_town(seed)
    for _, tags in town.ways:
        tags["access"] = None
    driver = Driver(town)
    steps = [
        driver.letter(line[0]) + driver.letter(line[-1])
        for line in map(driver.line, range(len(driver.edges.link)))
    ]
    first_out, to_edge = driver.turns.first_out, driver.turns.to_edge
    pairs = set()
    for start in driver.originals(range(len(driver.links.way))):
        seen, stack = set(), [(steps[start], start)]
        while stack:
            walk, edge = stack.pop()
            assert not walk.endswith(tuple(banned))
            pairs.add((frozenset(steps[start]), frozenset(walk[-2:])))
            for after in to_edge[first_out[edge] : first_out[edge + 1]]:
                state = walk[-4:] + steps[after][1], after
                if state not in seen and steps[after][1] != walk[-2]:
                    seen.add(state)
                    stack.append(state)
    assert pairs == legal_pairs(town, banned)


def assert_trips_exist(oracle, links):
    for origin, destination in links:
        assert oracle.drive(oracle.originals([origin]), oracle.edges_of([destination]))


@pytest.mark.parametrize("seed", range(15))
def test_links_of_one_component_keep_a_trip_between_them(seed, monkeypatch):
    components = []
    number_enclaves = assemble.number_enclaves

    def spy(moves, edges, *others):
        (component, _), (_, on_cycle) = (
            moves.components(),
            moves.within(edges.access >= Access.SERVICE).components(),
        )
        components.extend(set(edges.link[component == c]) for c in set(component[on_cycle]))
        return number_enclaves(moves, edges, *others)

    monkeypatch.setattr(assemble, "number_enclaves", spy)
    oracle = Oracle(random_town(seed)[0].build())
    assert components
    for links in components:
        assert_trips_exist(oracle, itertools.permutations(links, 2))


def test_well_connected_links_of_a_real_town_have_trips_between_them(region):
    network = region("monaco")
    links = np.flatnonzero(network.grid.reach == 3)
    assert len(links) > 0.8 * len(network.links.way)
    assert_trips_exist(Oracle(network), np.random.default_rng(0).choice(links, (100, 2)))
