import random
import shutil
from itertools import pairwise

import pytest

from hybridroute import HybridRouteError, Router, build_network, load_vehicle
from hybridroute.batch.fleet import Settings
from hybridroute.batch.job import run_batch
from hybridroute.batch.reading.header import Naming
from tests.batch.conftest import read_rows, stop_after


@pytest.fixture
def chained(run, table, tmp_path):
    def chained(text):
        run(table(text), tmp_path / "out.csv", naming=Naming(chain="tour"))
        return read_rows(tmp_path / "out.csv")

    return chained


def test_compared_chains_are_what_a_plain_loop_gives(tours, demo_network):
    trips, options, results = tours
    routers = [Router(demo_network, car) for car in options["settings"]["compare"]]
    rows, charges, failures = iter(read_rows(results)), {}, 0
    for trip in read_rows(trips):
        for router in routers:
            row, car = next(rows), router.vehicle
            plugged = float(trip["plug_kwh"]) * car.charger_efficiency / car.battery_kwh
            charge = min(charges.get((trip["tour"], car), 0.7) + plugged, 1)
            assert (row["from"], row["vehicle_name"]) == (trip["from"], car.name)
            assert float(row["charge_start"]) == pytest.approx(charge)
            try:
                route = router.route(trip["from"], trip["to"], charge=charge)
            except HybridRouteError:
                assert "keeps its charge" in row["error"]
                failures += 1
            else:
                assert float(row["cost"]) == pytest.approx(route.cost)
                charge = max(route.charge_end, 0)
            charges[trip["tour"], car] = charge
    assert next(rows, None) is None
    assert 0 < failures < 120


def test_chains_go_on_across_windows_workers_and_interruptions(run, tours, tmp_path, monkeypatch):
    (trips, options, expected), output = tours, tmp_path / "out.csv"
    monkeypatch.setattr("hybridroute.batch.schedule.WINDOW_ROWS", 100)
    for done in (25, 160):
        with pytest.raises(KeyboardInterrupt):
            run(trips, output, workers=2, progress=stop_after(done), **options)
    run(trips, output, workers=2, **options)
    assert output.read_bytes() == expected.read_bytes()


WINTER_MAP = """<osm version="0.6">
<node id="1" lat="47" lon="-30.01"/><node id="2" lat="47" lon="-30"/>
<node id="3" lat="47.01" lon="-29.99"/><node id="4" lat="47" lon="-29.98"/>
<node id="5" lat="47" lon="-29.97"/>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="4"/><nd ref="5"/>
<tag k="highway" v="tertiary"/></way>
<way id="2"><nd ref="2"/><nd ref="4"/><tag k="highway" v="tertiary"/>
<tag k="access:conditional" v="no @ (Dec-Mar)"/></way></osm>"""


def test_chains_through_the_seasons_keep_their_order_and_change_the_roads_seldom(
    table, tmp_path, monkeypatch
):
    (tmp_path / "map.osm").write_text(WINTER_MAP)
    build_network(tmp_path / "map.osm", flat=True).save(tmp_path / "map.hrn")
    rng, months, route = random.Random(3), [], Router.route
    monkeypatch.setattr(
        Router, "route", lambda *ends, **kw: months.append(kw["depart"].month) or route(*ends, **kw)
    )
    days = [(tour, month) for tour in "ABC" for month in sorted(rng.sample(range(1, 13), 9))]
    lines = [f"{tour};47,-30.01;47,-29.97;2027-{month:02}-15 08:00\n" for tour, month in days]
    paths = (
        table("tour;from;to;depart\n" + "".join(lines)),
        tmp_path / "map.hrn",
        tmp_path / "o.csv",
    )
    run_batch(*paths, Settings(vehicle=load_vehicle("leaf")), naming=Naming(chain="tour"))
    rows = read_rows(tmp_path / "o.csv")
    for row, (_, month) in zip(rows, days, strict=True):
        assert (float(row["distance_m"]) > 4000) == (month in (12, 1, 2, 3))
    for before, row in pairwise(rows):
        assert row["charge_start"] == (
            before["charge_end"] if before["tour"] == row["tour"] else "1.0"
        )
    assert sum((3 < one < 12) != (3 < other < 12) for one, other in pairwise(months)) == 2


def test_a_run_without_chains_does_not_resume_one_with_them(run, tours, tmp_path):
    trips, options, notices = shutil.copy(tours[0], tmp_path / "trips.csv"), tours[1], []
    for naming in (options["naming"], None):
        with pytest.raises(KeyboardInterrupt):
            run(
                trips,
                tmp_path / "o.csv",
                naming=naming,
                progress=stop_after(1),
                tell=notices.append,
            )
    assert "Starting afresh" in notices[-1]


def test_a_failed_first_row_still_gives_its_chain_the_car_and_the_charge(chained):
    failed, second, alone = chained(
        "tour,from,to,vehicle,charge\nA,,Klamm,leaf,40\nA,Tessau,Klamm,,junk\n,Tessau,Klamm,,\n"
    )
    assert "keeps its charge of 40 %" in failed["error"]
    assert (second["vehicle_name"], second["charge_start"]) == ("leaf", "0.4")
    assert (alone["vehicle_name"], alone["charge_start"]) == ("prius-prime", "1.0")


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        ("pruis,,", ",,", "first row of 'A'"),
        (",0.6,", ",,", "first row of 'A'"),
        ("leaf,,", "camry,,", "one car's trips"),
        (",,", ",,-3", "plug_kwh must be"),
    ],
)
def test_a_chain_never_goes_on_with_a_guess(chained, first, second, cause):
    header = "tour,from,to,vehicle,charge,plug_kwh\n"
    rows = chained(f"{header}A,Tessau,Klamm,{first}\nA,Klamm,Tessau,{second}\n")
    assert cause in rows[1]["error"]


def test_a_hybrid_spends_what_a_descent_gave_it_and_takes_nothing_from_a_plug(chained):
    down, up = chained(
        "tour,from,to,vehicle,plug_kwh\n"
        "A,Hospiz Falkenjoch,Sankt Aurin,prius,\nA,Sankt Aurin,Ellenbruck,,5\n"
    )
    assert float(down["charge_end"]) > 0.6
    assert float(up["charge_start"]) == pytest.approx(float(down["charge_end"]))
    assert float(up["charge_end"]) == pytest.approx(0.5)


def test_compared_cars_take_the_place_of_a_row_s_own(run, table, tmp_path):
    cars, notices = (load_vehicle("camry"), load_vehicle("leaf")), []
    trips = table("from,to,vehicle\nTessau,Klamm,no such car\n")
    run(trips, tmp_path / "out.csv", settings={"compare": cars}, tell=notices.append)
    rows = [(row["vehicle_name"], row["status"]) for row in read_rows(tmp_path / "out.csv")]
    assert rows == [("camry", "ok"), ("leaf", "ok")]
    assert "takes the place of the column 'vehicle'" in notices[-1]
