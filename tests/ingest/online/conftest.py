import gzip
import time

import pytest

from tests.maps import Map
from tests.stand_in import StandIn, hit


@pytest.fixture
def pauses_s(monkeypatch):
    """The pauses that the client asks for, which take no time."""
    asked = []
    monkeypatch.setattr(time, "sleep", asked.append)
    return asked


@pytest.fixture(scope="session")
def village(tmp_path_factory):
    """A village with a bypass 2 km outside it, a turn ban, a bollard, and a road far away."""
    town = Map(A=(-400, 0), B=(0, 0), C=(400, 0), D=(0, 300), E=(0, 2500), F=(0, -200))
    town.nodes.update(G=(0, -400), H=(20, 250), X=(60_000, 0), Y=(60_500, 0))
    town.way("AB", "BC", name="Main Street").way("BD", name="Mill Lane").way("BFG").way("XY")
    town.way("AEC", highway="primary", name="Bypass", maxspeed__forward=80, toll="yes")
    town.tag("F", barrier="bollard").tag("H", addr__housenumber=7, addr__street="Mill Lane")
    town.restrict("no_left_turn", "AB", "B", "BD")
    return town.write(tmp_path_factory.mktemp("village") / "village.osm")


@pytest.fixture
def server(tmp_path, village, pauses_s):
    with StandIn(tmp_path / "cache") as stand_in:
        stand_in.osm_file = village
        stand_in.places["Dorf"] = [hit("Dorf, Oberland", 47.1, 9.5, radius=0.004)]
        yield stand_in


@pytest.fixture(scope="session")
def real_index(data):
    """Geofabrik's index of 2023."""
    return gzip.decompress((data / "services" / "geofabrik-index-v1.json.gz").read_bytes())
