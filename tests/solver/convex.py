"""Random convex curves, and a linear program for the best battery use on them."""

import numpy as np
from scipy.optimize import linprog

from hybridroute.solver.curves import Battery, Curves

RATES = np.array([0.0, 0.5, 1.0, 2.0, 2.5, 3.0, 5.0])


def random_curves(random, count):
    most = random.uniform(-1.5, 3, count)
    pieces = random.uniform(0, 1, (count, len(RATES))) * (random.random((count, len(RATES))) < 0.5)
    use = most[:, None] - pieces.cumsum(axis=1)
    fuel = random.uniform(0, 2, (count, 1)) + (pieces * RATES).cumsum(axis=1)
    return Curves(RATES, fuel + RATES * use, use[:, -1].copy(), most)


def random_battery(random, *, spill):
    capacity = random.choice([1.0, 4.0, 20.0])
    initial, final = capacity * random.random(), capacity * random.choice([0, random.random()])
    return Battery(
        float(capacity), float(initial), float(final), spill, float(random.choice(RATES))
    )


def fuel_at(curves, use):
    return (curves.cost - curves.rates * use[:, None]).max(axis=1)


def least_value(curves, battery):
    """The variables are each arc's fuel, its battery use, and the charge after it."""
    count, rate_count = curves.cost.shape
    one, none = np.eye(count), np.zeros((count, count))
    on_curve = np.vstack([np.hstack([-one, -rate * one, none]) for rate in curves.rates])
    balance = np.hstack([none, one, one - np.eye(count, k=-1)]), battery.initial * one[0]
    rows, limits = [on_curve], [-curves.cost.T.reshape(count * rate_count)]
    for sign in (1,) if battery.spill else (1, -1):
        rows.append(sign * balance[0])
        limits.append(sign * balance[1])
    result = linprog(
        np.concatenate([np.ones(count), np.zeros(count), -battery.rate * one[-1]]),
        np.vstack(rows),
        np.concatenate(limits),
        bounds=[
            *[(None, None)] * count,
            *zip(curves.least, np.maximum(curves.least, curves.most), strict=True),
            *[(0, battery.capacity)] * (count - 1),
            (battery.final, battery.capacity),
        ],
        options={"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10},
    )
    return result.fun + battery.rate * battery.initial if result.success else np.inf
