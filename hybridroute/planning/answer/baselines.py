"""What a drive is compared with: the fastest route, driven as usual and with a plan."""

from typing import NamedTuple

from hybridroute.planning.answer.outlay import equal_charge_l, outlay_of
from hybridroute.planning.answer.values import Baseline, Baselines
from hybridroute.planning.driving.controller import just_drive
from hybridroute.planning.driving.course import Course
from hybridroute.planning.driving.ideal import Drive, ideal_drive
from hybridroute.planning.request.trip import Trip
from hybridroute.solver.path import arrival_label

_NO_FUEL_L = 1e-7  # what the rate that breaks ties can add up to


class FastestDrives(NamedTuple):
    """The two drives on the fastest road."""

    usual: Drive
    planned: Drive


def nearest_ideal(course: Course, like: Drive) -> Drive | None:
    """The ideal drive on another course, to as much of the final charge as that allows."""
    battery = like.battery
    if drive := ideal_drive(course, like.powertrain, battery):
        return drive
    highest_kwh = max(arrival_label(course.curves, battery)[1], 0.0)
    return ideal_drive(course, like.powertrain, battery._replace(final=highest_kwh))


def fastest_drives(fastest: Course, drive: Drive) -> FastestDrives | None:
    """None if the battery must run flat there."""
    planned = drive if fastest is drive.course else nearest_ideal(fastest, drive)
    return FastestDrives(just_drive(fastest, planned).drive, planned) if planned else None


def baselines_for(drives: FastestDrives | None, trip: Trip, end_kwh: float) -> Baselines:
    """The two baselines of a route that ends on some charge."""
    if drives is None:
        return Baselines(None, None)
    course, car = drives.planned.course, trip.tariff.vehicle
    distance_m, duration_s = float(course.distance_m.sum()), float(course.duration_s.sum())

    def baseline(drive: Drive) -> Baseline:
        equal_l = equal_charge_l(drive, drives.planned, end_kwh)
        if equal_l < _NO_FUEL_L or car.kind == "bev":
            equal_l = 0.0
        # A car with a plug makes up the difference at the wall, which the bill already counts.
        billed_l, own_kwh = drive.fuel_l if car.has_plug else equal_l, float(drive.charge_kwh[-1])
        outlay = outlay_of(drive, trip, fuel_l=billed_l, end_kwh=own_kwh)
        return Baseline(
            distance_m=distance_m,
            duration_s=duration_s,
            fuel_l=drive.fuel_l,
            charge_end=drive.fraction(own_kwh),
            fuel_equal_charge_l=equal_l,
            battery_kwh=outlay.battery_kwh,
            cost=outlay.cost,
            co2_kg=outlay.co2_kg,
        )

    return Baselines(baseline(drives.usual), baseline(drives.planned))
