"""How real traffic speeds up and slows down, from 199 GPS-logged trips around Chicago."""

import numpy as np

from hybridroute._compute.arrays import Floats

SURGE_MPS2 = 0.5  # how hard a car speeds up and slows down in the flow of traffic
STOP_MPS2 = 1.2  # and at a stop, a turn or a bend
STOP_SPEED_MPS = 8.0  # the mean speed while it does

# Some of the surge comes from turns, bends and changes of limit, which a network states itself.
# Only this share is added to every stretch, so that nothing counts twice.
BACKGROUND_SHARE = 0.7

# Ordinary driving on the flat, as shares of distance: town, suburb, country road and motorway.
EVERYDAY_SHARE = np.array([0.15, 0.30, 0.30, 0.25])
EVERYDAY_SPEED_MPS = np.array([30.0, 50.0, 75.0, 110.0]) / 3.6
EVERYDAY_STOP_GAIN_MPS2 = np.array([0.065, 0.06, 0.03, 0.005])
EVERYDAY_STANDING_SHARE = 0.13


def surge_gain_mps2(speed_mps: Floats, slow_mps2: float = 0.135, half_mps: float = 21.7) -> Floats:
    """Kinetic energy gained between stops, in J/kg for each metre. As much is lost again.

    It is `slow_mps2` in town, and half that at `half_mps`. scripts/fit_vehicles.py fits the two.
    """
    return np.asarray(slow_mps2 / (1 + ((speed_mps / half_mps) ** 2) ** 2))
