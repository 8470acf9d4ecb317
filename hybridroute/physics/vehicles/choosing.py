"""From the cars that fit a name to the one that is meant, if it is clear which."""

from collections.abc import Sequence
from typing import NamedTuple

from hybridroute.physics.vehicles.catalogue import Listing
from hybridroute.physics.vehicles.names import Fit, family_of, fits

KIND_WORDS = frozenset(("hybrid", "phev", "electric"))


class Choice(NamedTuple):
    """What a name means. With no `listing`, it fits either nothing or the different `others`."""

    listing: Listing | None
    others: Sequence[Listing] = ()
    year_assumed: bool = False
    trim_assumed: bool = False


def choose(words: Sequence[str], listings: Sequence[Listing]) -> Choice:
    """The newest year and the plainest trim of the one car that the words name."""
    found = _of_the_named_family(words, fits(words, listings), listings)
    dated = [fit for fit in found if str(fit.listing.year) in words]
    found = dated or found
    if "hybrid" in words:  # a Pacifica Hybrid has a plug, but a Niro Hybrid has none
        found = [fit for fit in found if fit.listing.kind != "phev"] or found
    if not found:
        return Choice(None)

    year = max(fit.listing.year for fit in found)
    newest = [fit for fit in found if fit.listing.year == year]
    if len({_car(fit) for fit in found}) > 1:
        # "2022 Kia Niro" is the very name of the hybrid. "Niro" alone is a search.
        exact = [fit for fit in newest if not fit.unsaid] or [f for f in newest if f.is_plain]
        cars = {_car(fit) for fit in exact}
        if len(cars) != 1 or len(words) == 1:
            return Choice(None, one_of_each(found))
        newest = [fit for fit in newest if _car(fit) in cars]
    plainest = min(newest, key=plainness)
    if not plainest.family_share:
        return Choice(None, one_of_each(found))
    namesakes = [fit for fit in newest if plainest.unsaid or not fit.unsaid]
    return Choice(plainest.listing, year_assumed=not dated, trim_assumed=len(namesakes) > 1)


def _of_the_named_family(
    words: Sequence[str], found: list[Fit], listings: Sequence[Listing]
) -> list[Fit]:
    """A Corolla is no Corolla Cross, nor a Cherokee a Grand Cherokee, even in a year with none."""
    named = [fit for fit in found if fit.family_share == 1]
    if named:
        return named
    # But "Prius plug-in" can only mean the Prius Prime.
    if found and KIND_WORDS.isdisjoint(words):
        years = {str(fit.listing.year) for fit in found}
        undated = [word for word in words if word not in years]
        if any(fit.family_share == 1 for fit in fits(undated, listings)):
            return []
    return found


def _car(fit: Fit) -> tuple[str, ...]:
    """What different cars differ in."""
    listing = fit.listing
    family = family_of(listing.model, listing.family)
    return listing.make.lower(), family.lower(), listing.kind


def plainness(fit: Fit) -> tuple[object, ...]:
    """A key that sorts the plainest trim first."""
    listing = fit.listing
    return (
        0 if fit.unsaid else -len(listing.model),  # the very name, with the most words in it
        listing.fuel != "petrol",
        not fit.is_plain,
        listing.all_wheel,
        listing.is_mild,
        listing.turbo,
        listing.displacement_l,
        listing.motor_kw,
        listing.gearbox.startswith("Manual"),
        len(fit.unsaid),
        listing.battery_wall_kwh,
        listing.id,
    )


def one_of_each(found: Sequence[Fit]) -> list[Listing]:
    """The newest and plainest of each different car, newest first."""
    first: dict[tuple[str, ...], Listing] = {}
    for fit in sorted(found, key=lambda fit: (-fit.listing.year, plainness(fit))):
        first.setdefault(_car(fit), fit.listing)
    return list(first.values())
