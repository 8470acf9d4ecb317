"""An entry as an answer to a query, and what each liberty taken with the query costs."""

from typing import NamedTuple

from hybridroute.network.addresses.book import AddressBook, Kind
from hybridroute.network.addresses.query import Hit

HARMLESS_M = 200.0  # a place that may be farther off than this gets a warning
HIGH_NUMBER = 300  # such house numbers run on through several towns, and so seldom repeat

# Costs in tenths of a short form, by which "Main St" stands for "Southwest Main Street".
SHORT = 10
TYPO = 15
DOUBTFUL = 30  # from here on, a reading with a typo may be the better one
IGNORED = 50
WRONG = 200  # good only for a suggestion

_KIND: dict[int, int] = {
    Kind.CITY: 0,
    Kind.POSTAL_TOWN: 2,
    Kind.AIRPORT: 3,
    Kind.LANDMARK: 4,
    Kind.STATION: 4,
    Kind.STREET: 5,
    Kind.SITE: 5,
    Kind.STOP: 12,
}
_OTHER_KIND = 1
_SHORT_TOWN = 2


class Liberty(NamedTuple):
    """A way in which a fit departs from the query."""

    cost: int = 0
    note: str = ""  # for the label
    doubt: str = ""  # for a warning
    on_long_street: bool = False  # the doubt holds only if the street is long


class Fit(NamedTuple):
    """An entry, or one of its houses, as an answer to a query."""

    cost: int
    entry: int
    lat: float
    lon: float
    house: int = -1
    liberties: tuple[Liberty, ...] = ()
    in_town: bool = False  # a town or postcode was typed, and bears it out
    in_postcode: bool = False
    by_postcode_only: bool = False  # a town was typed too, which is not its own

    @property
    def is_acceptable(self) -> bool:
        """Whether it may be the answer, and not just a suggestion."""
        return self.cost < WRONG

    @property
    def is_house(self) -> bool:
        """Whether a house number was found."""
        return self.house >= 0

    @property
    def position(self) -> tuple[float, float]:
        """Its (lat, lon)."""
        return self.lat, self.lon

    def taking(self, liberty: Liberty) -> "Fit":
        """The same fit with one more liberty."""
        if not any(liberty):
            return self
        told = (liberty,) if liberty.note or liberty.doubt else ()
        return self._replace(cost=self.cost + liberty.cost, liberties=self.liberties + told)


def plain_fit(book: AddressBook, hit: Hit) -> Fit:
    """An entry as the answer to its name alone."""
    return Fit(name_cost(hit), hit.entry, *book.position(hit.entry))


def name_cost(hit: Hit) -> int:
    """What an entry's kind costs, and the way in which its name was typed."""
    cost = _KIND.get(hit.kind, _OTHER_KIND) + TYPO * hit.typos
    return cost + hit.short * (_SHORT_TOWN if hit.kind <= Kind.HAMLET else SHORT)
