"""How real traffic moves, from 2,600 logged trips. scripts/fit_on_road.py derives the figures."""

import numpy as np

from hybridroute._compute.arrays import Floats, Numbers
from hybridroute._compute.jit import subroutine

STOP_MPS2 = 1.2  # how hard a car speeds up and slows down at a stop, a turn or a bend
STOP_SPEED_MPS = 8.0  # the mean speed while it does
_TOWN_SURGE_MPS2 = 0.6
_SURGE_W_PER_KG = 7.5
_HALF_BRAKED_MPS = 23.0

# Some of the surge comes from turns, bends and changes of limit, which a network states itself.
# Only this share is added to every stretch, so that nothing counts twice.
BACKGROUND_SHARE = 0.7

# Everyday driving is those trips in brief: shares of the distance, by speed.
EVERYDAY_SHARE = np.array([0.135, 0.326, 0.401, 0.056, 0.082])
EVERYDAY_SPEED_MPS = np.array([21.0, 46.0, 63.0, 82.0, 109.0]) / 3.6
EVERYDAY_GAIN_MPS2 = np.array([0.081, 0.09, 0.055, 0.044, 0.014])  # regained besides the background
EVERYDAY_GRADE = 0.018  # the root mean square: up for half of the way, and down for the rest
EVERYDAY_STANDING_SHARE = 0.21
EVERYDAY_TRIP_M = 5600.0  # the median owner's mean
EVERYDAY_SEASONS_C = (-2.0, 10.0, 25.0)
ELECTRIC_SEASONS_C = (2.0, 15.0, 26.0)  # few trips in frost are on the battery alone


@subroutine
def surge_gain_mps2(
    speed_mps: Numbers, slow_mps2: float = 0.105, half_mps: float = 38.0
) -> Numbers:
    """Kinetic energy gained between stops, in J/kg for each metre. As much is lost again.

    It is `slow_mps2` in town, and half that at `half_mps`.
    """
    return slow_mps2 / (1 + ((speed_mps / half_mps) ** 2) ** 2)


@subroutine
def surge_mps2(speed_mps: Numbers) -> Numbers:
    """How hard a car speeds up and slows down in the flow of traffic: the faster, the gentler."""
    return _SURGE_W_PER_KG / np.maximum(speed_mps, _SURGE_W_PER_KG / _TOWN_SURGE_MPS2)


def surge_braked_share(speed_mps: Floats) -> Floats:
    """The share of a loss of speed that is braked away. The road load takes the rest."""
    return np.asarray(1 / (1 + (speed_mps / _HALF_BRAKED_MPS) ** 4))
