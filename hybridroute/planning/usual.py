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

# The price falls by this share for each kWh above the charge on arrival. On real trips the least
# fuel is burnt between 2 and 4, so this baseline is as hard to beat as it can be made.
_PRICE_DROP_PER_KWH = 3.0


def usual_drive(course: Course, powertrain: Powertrain, battery: Battery) -> Drive:
    """The drive along a course on which the battery need not run flat."""
    curves, count = course.curves, len(course.stop)
    cheapness = 1 - curves.prices / (powertrain.sustaining_price or 1.0)
    levels_kwh = (battery.final + cheapness / _PRICE_DROP_PER_KWH).clip(0.0, battery.capacity)
    reserve_kwh = battery.final if powertrain.vehicle.has_plug else np.inf
    arrays = np.empty(count), np.empty(count), np.empty(count + 1)
    _control(curves, offers(curves), course.stop, battery, (levels_kwh, reserve_kwh), arrays)
    return Drive(course, powertrain, battery, *arrays)


@tight_kernel
def _control(
    curves: Curves,
    offer: Floats,
    stop: Ints,
    battery: Battery,
    control: tuple[Floats, float],
    out: tuple[Floats, Floats, Floats],
) -> None:
    """At each price it buys charge up to that price's level, or, while depleting, none."""
    (prices, cost, least, most), (levels, reserve), (use, fuel, charge) = curves, control, out
    charge[0], depleting = battery.initial, True
    for step in range(len(cost)):
        now = charge[step]
        use[step], fuel[step] = most[step], cost[step, 0]
        depleting = depleting and now - most[step] >= reserve
        for k in range(0 if depleting else len(prices)):
            spared = min(offer[step, k], max(levels[k] - (now - use[step]), 0.0))
            use[step] -= spared
            fuel[step] += prices[k] * spared
        if stop[step] >= 0 and least[step] < 0:
            use[step], fuel[step] = max(least[step], now - battery.capacity), 0.0
            depleting = True
        charge[step + 1] = min(max(now - use[step], 0.0), battery.capacity)
