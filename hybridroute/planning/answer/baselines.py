"""What a drive is compared with: the fastest route, driven as usual and with a plan."""

import numpy as np

from hybridroute.planning.answer.values import Baseline, Baselines
from hybridroute.planning.driving.course import Course
from hybridroute.planning.driving.ideal import Drive, ideal_drive
from hybridroute.planning.driving.usual import usual_drive
from hybridroute.planning.request.prices import Tariff
from hybridroute.planning.request.trip import Stop
from hybridroute.solver.path import arrival_label

_NO_FUEL_L = 1e-7  # what the rate that breaks ties can add up to


def plugged_kwh(drive: Drive) -> list[float]:
    """What each stop's plug gave, at the wall."""
    efficiency = drive.powertrain.vehicle.charger_efficiency
    return [abs(float(kwh)) / efficiency for kwh in drive.use_kwh[drive.course.stop >= 0]]


def drawn_kwh(drive: Drive) -> float:
    """What the road took from the battery, net."""
    from_plugs = -drive.use_kwh[drive.course.stop >= 0].sum()
    return float(drive.charge_kwh[0] - drive.charge_kwh[-1] + from_plugs)


def bill(
    drive: Drive, fuel_l: float, tariff: Tariff, stops: tuple[Stop, ...]
) -> tuple[float, float]:
    """The money and the CO2 of this much fuel and the drive's electricity."""
    prices = [stop.price_per_kwh for stop in stops]
    emptied_kwh = float(drive.charge_kwh[0] - drive.charge_kwh[-1])
    return tariff.bill(fuel_l, emptied_kwh, list(zip(plugged_kwh(drive), prices, strict=True)))


def baselines_for(
    drive: Drive, fastest: Course, tariff: Tariff, stops: tuple[Stop, ...]
) -> Baselines:
    """The two baselines, corrected to the drive's final charge.

    The correction is the least fuel with which the difference could be made up on the fastest
    route, so that no baseline is blamed for more than it must be.
    """
    powertrain, battery, rates = drive.powertrain, drive.battery, fastest.curves.rates
    label, highest_kwh = arrival_label(fastest.curves, battery)
    planned = ideal_drive(
        fastest, powertrain, battery._replace(final=min(battery.final, max(highest_kwh, 0.0)))
    )
    if planned is None:
        return Baselines(None, None)

    def least_fuel_l(other: Drive) -> float:
        reached_kwh = min(other.charge_kwh[-1], highest_kwh)
        beyond_kwh = other.charge_kwh[-1] - reached_kwh
        kwh = np.max(label + rates * reached_kwh) + powertrain.sustaining_rate * beyond_kwh
        return float(kwh) / powertrain.vehicle.fuel_kwh_per_l

    def baseline(other: Drive) -> Baseline:
        fuel_l = other.fuel_l
        equal_l = fuel_l + (least_fuel_l(drive) - least_fuel_l(other))
        if equal_l < _NO_FUEL_L or powertrain.vehicle.kind == "bev":
            equal_l = 0.0
        # A car with a plug makes up the difference at the wall, which the bill already counts.
        cost, co2_kg = bill(other, fuel_l if tariff.vehicle.has_plug else equal_l, tariff, stops)
        return Baseline(
            distance_m=float(fastest.distance_m.sum()),
            duration_s=float(fastest.duration_s.sum()),
            fuel_l=fuel_l,
            charge_end=other.fraction(other.charge_kwh[-1]),
            fuel_equal_charge_l=equal_l,
            battery_kwh=drawn_kwh(other),
            cost=cost,
            co2_kg=co2_kg,
        )

    return Baselines(baseline(usual_drive(fastest, powertrain, battery)), baseline(planned))
