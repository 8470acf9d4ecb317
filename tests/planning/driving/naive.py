"""A car's own controller, written plainly from its description."""

import numpy as np


def press(curves, duration_s, powertrain, battery, presses, reserve=0.0):
    """The fuel and the final charge in kWh on pressing {stretch: mode}; None if it runs flat."""
    rates, car = curves.rates, powertrain.vehicle
    charge, fuel, mode = battery.initial, 0.0, "electric"
    floor = None if car.has_plug else reserve
    for at, (cost, least, most) in enumerate(zip(*curves[1:], strict=True)):
        if presses.get(at, mode) != mode:
            mode = presses[at]
            floor = None if mode == "electric" else charge
        if mode == "charge":
            floor = min(charge + 0.2 * car.engine_kw * duration_s[at] / 3600, battery.capacity)
        if mode == "electric" and charge - most < reserve:
            floor = reserve
        use = most
        for rate, corner in zip(rates, [*(np.diff(cost) / np.diff(rates)), least], strict=True):
            above = (1 - rate / (powertrain.sustaining_rate or 1)) / 3
            if floor is not None:
                level = floor + (max(above, 0) if mode == "charge" else above)
                use = min(use, max(corner, charge - np.clip(level, 0, battery.capacity)))
        fuel += max(cost - rates * use)
        charge = min(charge - use, battery.capacity)
        if charge < -1e-6:
            return None
    return fuel, charge


def just_drive(curves, powertrain, battery):
    """The same for the usual drive, which holds the charge that it must arrive with."""
    return press(curves, None, powertrain, battery, {}, battery.final)
