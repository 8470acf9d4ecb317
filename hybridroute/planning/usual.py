"""The usual drive: a good controller that cannot see ahead.

A plug-in drives on its battery until that is down to the charge it must arrive with. From then on,
and in a hybrid from the start, the controller picks the best point of each curve at a price for
charge that rises as the battery empties (equivalent consumption minimisation). It takes all it can
from a plug.
"""

import numpy as np

from hybridroute._arrays import Floats, Ints
from hybridroute._jit import tight_kernel
from hybridroute.physics.powertrain import Powertrain
from hybridroute.planning.drive import Course, Drive
from hybridroute.solver.curves import Battery, Curves
from hybridroute.solver.path import offers

_BUFFER_KWH = 0.4  # it holds the charge within this much of its aim
_PRICE_SWING = 0.15  # the price differs by this share at either end of the buffer


def usual_drive(course: Course, powertrain: Powertrain, battery: Battery) -> Drive:
    """The drive along a course on which the battery need not run flat."""
    buffer_kwh = min(_BUFFER_KWH, battery.capacity / 2)
    aim_kwh = min(max(battery.final, buffer_kwh / 2), battery.capacity - buffer_kwh / 2)
    reserve_kwh = battery.final if powertrain.vehicle.has_plug else np.inf
    control = (powertrain.sustaining_price, aim_kwh, buffer_kwh or 1.0, reserve_kwh)
    count = len(course.stop)
    arrays = np.empty(count), np.empty(count), np.empty(count + 1)
    _control(course.curves, offers(course.curves), course.stop, battery, control, arrays)
    return Drive(course, powertrain, battery, *arrays)


@tight_kernel
def _control(
    curves: Curves,
    offer: Floats,
    stop: Ints,
    battery: Battery,
    control: tuple[float, float, float, float],
    out: tuple[Floats, Floats, Floats],
) -> None:
    (prices, cost, least, most), (use, fuel, charge) = curves, out
    sustaining_price, aim, buffer, reserve = control
    charge[0], depleting = battery.initial, reserve < np.inf
    for step in range(len(cost)):
        now = charge[step]
        use[step], fuel[step] = most[step], cost[step, 0]
        depleting = (depleting or now > aim + buffer) and now - most[step] >= reserve
        price = sustaining_price * (1 + _PRICE_SWING * min((aim - now) / buffer, 1.0))
        for k in range(len(prices)):
            # It spares what is worth its price and fits, or what it must so as not to run flat.
            worthwhile = prices[k] < price and not depleting
            wanted = use[step] - now + (battery.capacity if worthwhile else 0.0)
            spared = min(offer[step, k], max(wanted, 0.0))
            use[step] -= spared
            fuel[step] += prices[k] * spared
        if stop[step] >= 0:
            use[step], fuel[step] = max(least[step], now - battery.capacity), 0.0
        charge[step + 1] = min(max(now - use[step], 0.0), battery.capacity)
