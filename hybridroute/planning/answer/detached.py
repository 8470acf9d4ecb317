"""What is left of a route's detail after pickling: its values, but not its network or router."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from hybridroute.errors import InputError
from hybridroute.network.earth import Coordinate
from hybridroute.planning.answer.directions.direction import Direction
from hybridroute.planning.answer.values import Comparison, DriverPlan, Segment


@dataclass(frozen=True)
class DetachedDetail:
    """See `values.Detail`."""

    segments: tuple[Segment, ...]
    plan: DriverPlan
    directions: tuple[Direction, ...]
    navigation_url: str
    main_roads: tuple[tuple[str, ...], ...]
    nodes: list[int]
    credits: tuple[str, ...]
    comparison: Comparison | None
    fastest_line: Sequence[Coordinate]
    zones: Any
    network = None

    def eased(self, units: str) -> None:
        """Nothing more can be planned."""

    def instance(self) -> dict[str, Any]:
        """It needs the network."""
        raise InputError(
            "A route that was pickled has left its network behind. Call to_instance() before that."
        )
