"""What each of the three methods returns."""

from dataclasses import asdict, dataclass
from typing import Any

from hybridroute.solver.paper.cycles.conditions import Conditions
from hybridroute.solver.paper.instances.feasibility import FeasiblePath


@dataclass(frozen=True)
class Solution(FeasiblePath):
    """A feasible path, a proved lower bound on the least fuel, and the paper's conditions."""

    lower_bound: float
    method: str
    conditions: Conditions
    warnings: tuple[str, ...] = ()
    levels: int | None = None

    def to_dict(self) -> dict[str, Any]:
        """The document that `hybridroute solve --json` prints."""
        return {
            "fuel": self.fuel,
            "lower_bound": self.lower_bound,
            "path": [asdict(step) for step in self.path],
            "method": self.method,
            "levels": self.levels,
            "conditions": self.conditions.to_dict(),
            "warnings": list(self.warnings),
        }
