"""What a run comes to: for each car, and for each chain."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from hybridroute.batch.results import RESULT_COLUMNS, Result
from hybridroute.batch.schedule import Assumptions

MOST_CHAINS = 30  # more are not added up one by one

_SUMMED = (
    *("distance_m", "duration_s"),
    *(name for name in RESULT_COLUMNS if name.startswith(("driven.", "saving."))),
)


@dataclass
class Tally:
    """Some trips, with the sums of some result columns over those that were routed."""

    routed: int = 0
    failed: int = 0
    without_baseline: int = 0
    sums: dict[str, float] = field(default_factory=lambda: dict.fromkeys(_SUMMED, 0.0))

    def add(self, cells: Mapping[str, Any]) -> None:
        """Count one result."""
        if cells["status"] != "ok":
            self.failed += 1
            return
        self.routed += 1
        self.without_baseline += cells["saving.cost"] is None
        for name in self.sums:
            self.sums[name] += cells[name] or 0.0


def _tallies() -> dict[str, Tally]:
    return defaultdict(Tally)


@dataclass
class ChainTally:
    """One chain with each car. A trip that no car made says nothing about them, and stays out."""

    by_car: dict[str, Tally] = field(default_factory=_tallies)
    left_out: int = 0


@dataclass
class Totals:
    """The tallies of a run. Cars go by their names."""

    assumptions: Assumptions
    rows: int = 0
    first_error: str = ""
    whole: Tally = field(default_factory=Tally)
    by_car: dict[str, Tally] = field(default_factory=_tallies)
    in_common: dict[str, Tally] = field(default_factory=_tallies)  # the rows that no car failed
    by_chain: dict[str, ChainTally] = field(default_factory=dict)  # up to one over MOST_CHAINS
    shared_warnings: list[str] = field(default_factory=list)  # of every row that was routed
    _rows_by_warnings: Counter[int] = field(default_factory=Counter)

    @property
    def with_own_warnings(self) -> int:
        """The rows that have a warning besides the shared ones."""
        shared = len(self.shared_warnings)
        return sum(rows for count, rows in self._rows_by_warnings.items() if count > shared)

    def add(self, chain: str, results: Sequence[Result]) -> None:
        """Count one row's results, of which there is one for each car that drove it."""
        self.rows += 1
        row = [result.cells for result in results]
        errors = [cells for cells in row if cells["status"] != "ok"]
        is_routed = len(errors) < len(row)
        if errors and not self.first_error:
            car = f" with {errors[0]['vehicle_name']}" if is_routed else ""
            self.first_error = f"trip {self.rows:,}{car}: {errors[0]['error']}"
        if is_routed:
            self._add_warnings(dict.fromkeys(text for each in results for text in each.warnings))
        if chain and len(self.by_chain) <= MOST_CHAINS:
            self.by_chain.setdefault(chain, ChainTally()).left_out += not is_routed
        for cells in row:
            self.whole.add(cells)
            if car := cells["vehicle_name"]:
                self.by_car[car].add(cells)
                if not errors:
                    self.in_common[car].add(cells)
                if is_routed and chain in self.by_chain:
                    self.by_chain[chain].by_car[car].add(cells)

    def _add_warnings(self, warnings: Collection[str]) -> None:
        so_far = self.shared_warnings if self._rows_by_warnings else warnings
        self.shared_warnings = [text for text in so_far if text in warnings]
        self._rows_by_warnings[len(warnings)] += 1
