"""The syntax of `:conditional` tags, and conditions before they become a table."""

import math
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hybridroute.ingest.roads.tags.measures import length_m, weight_kg
from hybridroute.network import hours
from hybridroute.network.conditions import CarSize, Measure, Subject

# No clause is kept that speaks only of something smaller or larger than these.
SMALLEST_CAR = CarSize(300, 1.55, 1.3)
LARGEST_CAR = CarSize(10_000, 3.0, 4.0)
ANY_SIZE = 1e6

_MEASURES = {"weight": Measure.WEIGHT, "width": Measure.WIDTH, "height": Measure.HEIGHT}
_COMPARISON = re.compile(r"(?:max)?([a-z]+?)(?:rating)? ?([<>]=?) ?(.+)")
_OTHER_VEHICLES = re.compile(r"\b(hgv|trailer|hazmat|caravan|bus|psv|taxi|goods)\b")
_MONTH = "Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec"
# Common slips, which the library would refuse or misread.
_REPAIRS = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in (
        ("[–—]", "-"),
        (rf"\b({_MONTH})(?:uary|ruary|ch|il|e|y|ust|tember|ober|ember)\b", r"\1"),
        (rf"^(\d\d?)\.? ?({_MONTH}) ?- ?(\d\d?)\.? ?({_MONTH})$", r"\2 \1-\4 \3"),
        (r"\b(\d\d?)\.(\d\d) ?- ?(\d\d?)\.(\d\d)\b(?!\.)", r"\1:\2-\3:\4"),
        (r"^(\d\d?) ?- ?(\d\d?) ?h?$", r"\1:00-\2:00"),
        (r"\b(Mo|Tu|We|Th|Fr|Sa|Su), (?=\d)", r"\1 "),
    )
]


class Clause(NamedTuple):
    """One row of network.conditions.Clauses."""

    value: float
    quote: str
    hours: str = ""
    usually: bool = True
    measure: Measure = Measure.NONE
    over: float = 0.0
    up_to: float = ANY_SIZE

    def fits(self, car: CarSize) -> bool:
        """Whether the clause speaks of a car."""
        return self.over < (1, *car)[self.measure] <= self.up_to

    @property
    def fits_some_car(self) -> bool:
        """Whether the clause speaks of any car at all."""
        smallest, largest = ((1, *car)[self.measure] for car in (SMALLEST_CAR, LARGEST_CAR))
        return self.over < largest and smallest <= self.up_to


class Condition(NamedTuple):
    """A value that is `plain`, unless one of the clauses holds. The last that does wins."""

    subject: Subject
    plain: float
    clauses: tuple[Clause, ...] = ()

    @classmethod
    def of(cls, subject: Subject, plain: float, clauses: Iterable[Clause]) -> "Condition":
        """A condition without the clauses that make no difference from car to car or in time."""
        kept: list[Clause] = []
        for clause in clauses:
            if not clause.hours and clause.fits(SMALLEST_CAR) and clause.fits(LARGEST_CAR):
                plain, kept = clause.value, []
            elif clause.fits_some_car and (kept or clause.value != plain):
                kept.append(clause)
        return cls(subject, plain, tuple(kept))

    @property
    def usual(self) -> float:
        """The value for an ordinary car with no time of departure."""
        holding = (c.value for c in reversed(self.clauses) if c.usually and c.fits(CarSize()))
        return next(holding, self.plain)

    @property
    def highest(self) -> float:
        """The freest access, or the highest speed."""
        return max([self.plain, *(clause.value for clause in self.clauses)])


def read_clauses(tag: str) -> Iterator[tuple[str, Clause]]:
    """Each `value @ condition` that can bind a car: its value in lower case, and the rest.

    The hours of each are taken not to hold usually.
    """
    parts = tag.split("@")
    for position in range(1, len(parts)):
        value = re.split(r"[;,)]", parts[position - 1])[-1].strip().lower()
        is_last = position == len(parts) - 1
        text = parts[position] if is_last else re.sub(r"[^;,)]*$", "", parts[position])
        if clause := clause_for(text.strip(" ;,")):
            yield value, clause


def clause_for(condition: str) -> Clause | None:
    """The clause for what follows an `@`, with no value yet. None if it is for other vehicles."""
    clause, times = Clause(math.nan, _bare(condition)), []
    for term in map(_bare, re.split(r"\s+AND\s+", _bare(condition), flags=re.IGNORECASE)):
        if match := _COMPARISON.fullmatch(term.lower()):
            measure = _MEASURES.get(match[1])
            size = (weight_kg if measure == Measure.WEIGHT else length_m)(match[3])
            if measure and size:
                over, up_to = (size, clause.up_to) if ">" in match[2] else (clause.over, size)
                clause = clause._replace(measure=measure, over=over, up_to=up_to)
            elif ">" in match[2]:  # longer, or with more on an axle, than a car
                return None
        elif _OTHER_VEHICLES.search(term.lower()):
            return None
        elif not hours.is_always(term := _repaired(term)):
            times.append(term or "?")
    return clause._replace(hours=" AND ".join(times), usually=not times)


def _bare(text: str) -> str:
    text = text.strip()
    return text[1:-1].strip() if re.fullmatch(r"\((?:[^()]|\([^()]*\))*\)", text) else text


def _repaired(text: str) -> str:
    for pattern, replacement in _REPAIRS:
        text = pattern.sub(replacement, text)
    return text
