"""Packing numbers as text, which a map's script unpacks."""

import numpy as np

from hybridroute._compute.arrays import Ints


def encode_integers(values: Ints) -> str:
    """Whole numbers below 2**29 in size, in the encoded polyline format: five bits a letter."""
    folded = np.where(values < 0, ~(values << 1), values << 1)
    rest = folded[:, None] >> np.arange(0, 30, 5)
    letters = (rest & 31) + 32 * (rest > 31) + 63
    needed = rest > 0
    needed[:, 0] = True
    return str(letters[needed].astype(np.uint8).tobytes(), "ascii")
