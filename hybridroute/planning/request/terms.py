"""What a search adds up for a trip, all in kWh of fuel."""

from collections.abc import Iterable
from typing import NamedTuple

from hybridroute.planning.request.prices import NOMINAL_RATE, TIE_RATE, TIE_RATE_PER_S
from hybridroute.planning.request.trip import Trip, offered_kwh
from hybridroute.solver.curves import Battery

# The bounds weigh one way's charge against another's time at the rates of the curves only. A cheap
# plug, or a battery that just lasts, makes charge worth an amount at which no car trades.
_PLUG_RATES = tuple(NOMINAL_RATE * share for share in (0.15, 0.35, 0.6))
_ELECTRIC_RATES = tuple(NOMINAL_RATE * share for share in (0.15, 0.4, 1.0, 2.0, 5.0))


class Plug(NamedTuple):
    """What a stop can put in the battery, and the rate of that."""

    kwh: float
    rate: float


class Terms(NamedTuple):
    """The value of a path is its fuel, the worth of its charge, and what these add."""

    rates: tuple[float, ...]  # at which its curves are held
    battery: Battery = Battery(0.0, 0.0, 0.0, spill=True)
    plugs: tuple[Plug, ...] = ()
    manoeuvre_kwh: float = 0.0
    kwh_per_s: float = 0.0
    engine_off: bool = False  # only moves that need no fuel may be used


def true_terms(trip: Trip, car_rates: Iterable[float]) -> Terms:
    """What the trip really takes."""
    efficiency, capacity = trip.tariff.vehicle.charger_efficiency, trip.battery.capacity
    plugs = tuple(
        Plug(
            kwh=min(offered_kwh(stop) * efficiency, capacity),
            rate=trip.tariff.battery_rate(stop.price_per_kwh),
        )
        for stop in trip.stops
    )
    rates = {0.0, *car_rates, trip.battery.rate, *(plug.rate for plug in plugs)}
    return Terms(tuple(sorted(rates)), trip.battery, plugs)


def engine_terms(trip: Trip, car_rates: Iterable[float]) -> Terms:
    """For the best route on which the engine may run."""
    has_plugs = any(offered_kwh(stop) for stop in trip.stops)
    terms = true_terms(trip, [*car_rates, *(_PLUG_RATES if has_plugs else ())])
    return terms._replace(manoeuvre_kwh=trip.min_gain_kwh, kwh_per_s=TIE_RATE_PER_S)


def electric_terms(trip: Trip) -> Terms:
    """For the best route on the battery alone.

    Where electricity costs nothing, it is still what such a route saves. It then counts as the
    fuel that it replaces, so that a manoeuvre is weighed against it fairly.
    """
    terms = engine_terms(trip, _ELECTRIC_RATES)._replace(engine_off=True)
    if not is_charge_free(terms):
        return terms
    return terms._replace(
        rates=(0.0, *_ELECTRIC_RATES),
        battery=terms.battery._replace(rate=NOMINAL_RATE),
        plugs=tuple(plug._replace(rate=NOMINAL_RATE) for plug in terms.plugs),
    )


def is_charge_free(terms: Terms) -> bool:
    """Whether the objective counts no electricity, at home or on the way."""
    return max([terms.battery.rate, *(plug.rate for plug in terms.plugs)]) == TIE_RATE
