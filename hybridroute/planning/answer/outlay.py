"""What a drive comes to in litres, kWh, money and CO2."""

import numpy as np

from hybridroute._compute.arrays import Bools, Floats
from hybridroute.planning.answer.values import Outlay
from hybridroute.planning.driving.ideal import Drive
from hybridroute.planning.request.trip import Trip

_BUFFER_KWH = 0.35  # a controller that holds a charge ends up to this far from it


def plugged_kwh(drive: Drive) -> list[float]:
    """What each stop's plug gave, at the wall."""
    efficiency = drive.powertrain.vehicle.charger_efficiency
    return [abs(kwh) / efficiency for kwh in drive.use_kwh[drive.course.stop >= 0].tolist()]


def outlay_of(drive: Drive, trip: Trip, *, fuel_l: float, end_kwh: float) -> Outlay:
    """The outlay with a given fuel and final charge, and with what the drive took from plugs."""
    plugged, efficiency = plugged_kwh(drive), trip.tariff.vehicle.charger_efficiency
    prices = [stop.price_per_kwh for stop in trip.stops]
    emptied_kwh = drive.battery.initial - end_kwh
    cost, co2_kg = trip.tariff.bill(fuel_l, emptied_kwh, list(zip(plugged, prices, strict=True)))
    return Outlay(fuel_l, emptied_kwh + efficiency * sum(plugged), cost, co2_kg)


def as_driven(drive: Drive, trip: Trip) -> Outlay:
    """The outlay with no correction."""
    return outlay_of(drive, trip, fuel_l=drive.fuel_l, end_kwh=float(drive.charge_kwh[-1]))


def equal_charge_l(drive: Drive, ideal: Drive, end_kwh: float) -> float:
    """A drive's fuel if it had ended on another charge. `ideal` is on the same course.

    The difference is made up with the least fuel, so that no drive is blamed for more than it must.
    """
    wanted, reached = ideal.least_fuel_kwh(np.array([end_kwh, drive.charge_kwh[-1]])).tolist()
    warm_kwh = max(drive.warm_kwh + wanted - reached, 0.0)
    return (warm_kwh + drive.cold_start_kwh) / drive.powertrain.vehicle.fuel_kwh_per_l


def is_settled(burns: bool | Bools, end_kwh: float | Floats, wanted_kwh: float) -> Bools:
    """Whether a plug-in's final charge differs only by its controller's buffer."""
    return np.asarray(np.logical_and(burns, np.abs(end_kwh - wanted_kwh) <= _BUFFER_KWH))


def settled(drive: Drive, ideal: Drive, trip: Trip, end_kwh: float) -> Outlay:
    """The outlay that drives are compared by, where the route ends on `end_kwh`.

    Charge that the engine left over, or owes, counts as fuel. Any other is electricity.
    """
    has_plug = trip.tariff.vehicle.has_plug
    if has_plug and not is_settled(drive.warm_kwh > 0, drive.charge_kwh[-1], end_kwh):
        return as_driven(drive, trip)
    return outlay_of(drive, trip, fuel_l=equal_charge_l(drive, ideal, end_kwh), end_kwh=end_kwh)
