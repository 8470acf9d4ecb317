"""Roads that are for a trip's ends only, and which of them a trip may use.

Such roads form *enclaves*, numbered in `Edges.enclave`. An enclave may be reached through less
restricted ones, as a private drive is through a service road. Those are its *ways in*.
A trip may leave only the enclaves that are open to its start, and enter only those open to its end.
"""

import numpy as np

from hybridroute._compute.arrays import Ints
from hybridroute._compute.ragged import ranges
from hybridroute.network.base import BaseNetwork


def open_enclaves(network: BaseNetwork, edges: Ints) -> Ints:
    """The enclaves that a trip may use to get to or from some edges, in rising order from 0."""
    found = {0, *network.edges.enclave[edges].tolist()}
    new = found - {0}
    while new and network.enclaves:
        first, inner = network.enclaves.first_way_in, np.array(list(new))
        ways_in = network.enclaves.way_in[ranges(first[inner], first[inner + 1] - first[inner])]
        new = set(ways_in.tolist()) - found
        found |= new
    return np.array(sorted(found), np.int32)
