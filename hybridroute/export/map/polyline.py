"""Packing numbers and lines as text, which a map's script unpacks."""

from typing import Any

import numpy as np

from hybridroute._compute.arrays import Ints

_STEP_DEG = 1e-5  # coordinates are sent as whole numbers of this


def encode_integers(values: Ints) -> str:
    """Whole numbers below 2**29 in size, in the encoded polyline format: five bits a letter."""
    folded = np.where(values < 0, ~(values << 1), values << 1)
    rest = folded[:, None] >> np.arange(0, 30, 5)
    letters = (rest & 31) + 32 * (rest > 31) + 63
    needed = rest > 0
    needed[:, 0] = True
    return str(letters[needed].astype(np.uint8).tobytes(), "ascii")


def encode_lines(lines: Any) -> dict[str, str]:
    """Shapely lines: how many points each has, and the steps in latitude and longitude."""
    import shapely

    whole = np.rint(shapely.get_coordinates(lines)[:, ::-1] / _STEP_DEG).astype(np.int64)
    return {
        "sizes": encode_integers(shapely.get_num_coordinates(lines)),
        "steps": encode_integers(np.diff(whole, axis=0, prepend=0).ravel()),
    }
