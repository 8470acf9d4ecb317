"""The usual drive: a good controller that cannot see ahead.

A plug-in drives on its battery until that is down to the charge it must arrive with. From then on,
and in a hybrid from the start, the controller picks the best point of each curve at a rate for
charge that rises as the battery empties (equivalent consumption minimisation). It takes all it can
from a plug.
"""

import numpy as np

from hybridroute._compute.arrays import Floats, Ints
from hybridroute._compute.jit import tight_kernel
from hybridroute.physics.powertrain import Powertrain
from hybridroute.planning.driving.course import Course
from hybridroute.planning.driving.ideal import Drive
from hybridroute.solver.curves import Battery, Curves
from hybridroute.solver.path import offers

# The rate falls by this share for each kWh above the charge on arrival. On real trips the least
# fuel is burnt between 2 and 4, so this baseline is as hard to beat as it can be made.
_RATE_DROP_PER_KWH = 3.0


def usual_drive(course: Course, powertrain: Powertrain, battery: Battery) -> Drive:
    """The drive along a course on which the battery need not run flat."""
    curves, count = course.curves, len(course.stop)
    cheapness = 1 - curves.rates / (powertrain.sustaining_rate or 1.0)
    levels_kwh = (battery.final + cheapness / _RATE_DROP_PER_KWH).clip(0.0, battery.capacity)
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
    """At each rate it buys charge up to that rate's level, or, while depleting, none."""
    (rates, cost, least, most), (levels, reserve), (use, fuel, charge) = curves, control, out
    charge[0], depleting = battery.initial, True
    for stretch in range(len(cost)):
        now = charge[stretch]
        use[stretch], fuel[stretch] = most[stretch], cost[stretch, 0]
        depleting = depleting and now - most[stretch] >= reserve
        for k in range(0 if depleting else len(rates)):
            spared = min(offer[stretch, k], max(levels[k] - (now - use[stretch]), 0.0))
            use[stretch] -= spared
            fuel[stretch] += rates[k] * spared
        if stop[stretch] >= 0 and least[stretch] < 0:
            use[stretch], fuel[stretch] = max(least[stretch], now - battery.capacity), 0.0
            depleting = True
        charge[stretch + 1] = min(max(now - use[stretch], 0.0), battery.capacity)
