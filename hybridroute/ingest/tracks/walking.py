"""Telling a walk from slow driving.

A queue can be as slow as a walk, but it moves in spurts and takes the car along. A walk keeps its
pace, and comes before the drive, comes after it, or leads back to where the car was left.
"""

import numpy as np
from scipy.ndimage import median_filter

from hybridroute._compute.arrays import Bools
from hybridroute.ingest.tracks.fixes import Fixes, runs

_SLOWEST_PACE_MPS = 2.8 / 3.6
_FASTEST_PACE_MPS = 10 / 3.6  # a brisk walk, with a receiver's jitter
_STEADY_SHARE = 0.7  # of the distance
_SLOW_SHARE = 0.85
_SHORTEST_M = 100.0
_SHORTEST_AT_AN_END_S = 120.0
_SHORTEST_BETWEEN_S = 300.0
# How far a run ends from its start, as a share of its length.
_WINDING_SHARE = 0.7
_ROUND_SHARE = 0.25


def walked_legs(fixes: Fixes) -> Bools:
    """Which legs were done on foot. The fixes must be far enough apart to hide their jitter."""
    leg_m, leg_s = fixes.legs_m(), np.diff(fixes.time_s)
    slow = leg_m < _FASTEST_PACE_MPS * leg_s
    at_pace = slow & (leg_m > _SLOWEST_PACE_MPS * leg_s)
    walked = np.zeros(len(leg_m), dtype=np.bool_)
    # A stray fix or two do not end a walk.
    for first, last in runs(slow | median_filter(slow, size=5, mode="constant")):
        run = slice(first, last)
        length_m = leg_m[run].sum()
        if length_m < _SHORTEST_M or leg_m[run] @ slow[run] < _SLOW_SHARE * length_m:
            continue
        is_steady = leg_m[run] @ at_pace[run] > _STEADY_SHARE * length_m
        ahead = fixes.apart_m(first, last) / length_m
        if min(leg_m[:first].sum(), leg_m[last:].sum()) < _SHORTEST_M / 2:
            on_foot = is_steady or ahead < _WINDING_SHARE
            walked[run] = on_foot and leg_s[run].sum() > _SHORTEST_AT_AN_END_S
        else:
            on_foot = is_steady and ahead < _ROUND_SHARE
            walked[run] = on_foot and leg_s[run] @ at_pace[run] > _SHORTEST_BETWEEN_S
    return walked
