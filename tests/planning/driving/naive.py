"""A car's own controller, written plainly from its description."""

import numpy as np


def just_drive(curves, powertrain, battery):
    """The fuel burnt and the final charge, in kWh."""
    rates, charge, fuel = curves.rates, battery.initial, 0.0
    depleting = powertrain.vehicle.has_plug
    for cost, least, most in zip(curves.cost, curves.least, curves.most, strict=True):
        depleting = depleting and charge - most >= battery.final
        use = most
        corners = [*(np.diff(cost) / np.diff(rates)), least]
        for rate, corner in zip(rates, corners, strict=True):
            worth_kwh = (1 - rate / (powertrain.sustaining_rate or 1)) / 3
            level = min(max(battery.final + worth_kwh, 0), battery.capacity)
            if not depleting:
                use = min(use, max(corner, charge - level))
        fuel += max(cost - rates * use)
        charge = min(charge - use, battery.capacity)
    return fuel, charge
