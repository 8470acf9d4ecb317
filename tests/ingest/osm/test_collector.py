"""What relations and areas say of their members."""

import pytest

from hybridroute.ingest.osm.osm_file import read_osm_file
from tests.ingest.roads.oracle import Driver
from tests.maps import Map


@pytest.mark.parametrize(
    ("way", "routes", "sails"),
    [
        ({"route": "ferry", "foot": "yes"}, [{"motorcar": "yes"}], True),
        ({}, [{"motor_vehicle": "yes"}], True),
        ({"route": "ferry"}, [{"motorcar": "no"}, {"motorcar": "yes"}], True),
        ({"route": "ferry"}, [{"motorcar": "no"}], False),
        ({"route": "ferry", "motor_vehicle": "no"}, [{"motorcar": "yes"}], False),
    ],
)
def test_a_ferry_takes_cars_if_its_route_says_so(way, routes, sails):
    town = Map(A=(0, 0), B=(500, 0), C=(2500, 0), D=(3000, 0)).way("AB", "CD")
    town.way("BC", highway=None, **way)
    town.relations += [([("", "BC")], {"type": "route", "route": "ferry", **r}) for r in routes]
    assert Driver(town).path("A", "D") == ("ABCD" if sails else None)


@pytest.mark.parametrize(
    ("tags", "street"), [({"name": "Rue Haute"}, "Rue Haute"), ({}, "Grand-Rue")]
)
def test_a_house_gets_its_street_from_a_relation(tmp_path, tags, street):
    town = Map(A=(0, 0), B=(500, 0), H=(90, 9), I=(190, 9), J=(199, 19)).way("AB", name="Grand-Rue")
    town.tag("H", addr__housenumber=1).way("IJ", highway=None, addr__housenumber=3)
    members = [("street", "AB"), ("house", "H"), ("house", "IJ")]
    town.relations.append((members, {"type": "associatedStreet", **tags}))
    houses = read_osm_file(town.write(tmp_path / "town.osm")).features
    assert [house.tags["addr:street"] for house in houses] == [street] * 2


@pytest.mark.parametrize(
    ("tags", "through"),
    [
        ({}, False),
        ({"motor_vehicle": "no"}, False),
        ({"motor_vehicle:conditional": "no @ (22:00-06:00)"}, True),
        ({"hgv": "no"}, True),
    ],
)
@pytest.mark.parametrize("as_relation", [False, True])
def test_a_limited_traffic_zone_is_for_trip_ends(tags, through, as_relation):
    town = Map(S=(-200, 0), A=(0, 0), M=(200, 0), B=(400, 0), T=(600, 0), X=(0, 900), Y=(400, 900))
    town.nodes |= {"P": (0, -300), "Q": (400, -300)}
    town.way("SA", "AXYB", "BT", "AMB")
    zone = {"boundary": "limited_traffic_zone", **tags}
    town.way("PQYXP", highway=None, **{} if as_relation else zone)
    town.relations += [([("outer", "PQYXP")], {"type": "boundary", **zone})] * as_relation
    driver = Driver(town)
    assert driver.path("S", "T") == ("SAMBT" if through else "SAXYBT")
    assert driver.path("S", "B") == "SAMB"
