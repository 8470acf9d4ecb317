"""How often real addresses are found when typed as people do, and how often silently wrong.

python scripts/measure_addresses.py REGION.osm.pbf ... [--count 200] [--seed 1] [--verbose]

Each address is typed with its street abbreviated, its postcode, a unit, and a firm in front. It is
looked up twice: on the whole map, and on one from which the sampled house numbers were removed.
"""

import argparse
import random
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import hybridroute as hr
from hybridroute.ingest.osm.extract import Extract, Feature
from hybridroute.ingest.osm.osm_file import read_osm_file
from hybridroute.network.earth import apart_m
from hybridroute.network.places.locate import locate

FAR_M = 200
OUTCOMES = ("found", "found, warned", "far, warned", "refused", "silently far")

_ABBREVIATIONS = {
    **{"stra(ss|ß)e$": "str.", "Stra(ss|ß)e$": "Str.", "platz$": "pl.", "Street": "St"},
    **{"Road": "Rd", "Avenue": "Ave", "Drive": "Dr", "Close": "Cl", "Terrace": "Ter"},
    **{"Lane": "Ln", "Boulevard": "Bd", "Avinguda": "Av.", "Avenida": "Av.", "Carrer ": "C/ "},
    **{"Carretera": "Ctra.", "Viale": "V.le", "Via ": "V. ", "Piazza ": "P.za ", "Corso": "C.so"},
    **{"Piazzale": "P.le", "Rua ": "R. ", "Rue ": "R. ", "Travessa": "Tv.", "Square": "Sq"},
}
_FIRMS = (
    "Müller AG",
    "Acme Ltd",
    "Smith & Sons",
    "Rossi S.r.l.",
    "Dr. Weber",
    "Studio 54",
    "Zenit",
)
_UNITS = (
    " #2",
    " Apt 4B",
    ", Suite 210",
    " Unit 7",
    ", 3rd floor",
    ", 2. OG",
    ", Top 12",
    " int. 5",
)


class Address(NamedTuple):
    """A mapped address, and every (lat, lon) at which the map has it."""

    street: str
    number: str
    postcode: str
    town: str
    positions: list[tuple[float, float]]


def sample_addresses(extract: Extract, count: int, rng: random.Random) -> list[Address]:
    """Some of the addresses that have a street and a number."""
    positions = defaultdict(list)
    for house in extract.features:
        if "addr:street" in house.tags and re.search(r"\d", house.house_number):
            positions[_address_of(house)].append((house.lat, house.lon))
    chosen = rng.sample(sorted(positions), min(count, len(positions)))
    return [Address(*address, positions[address]) for address in chosen]


def as_typed(address: Address, rng: random.Random) -> str:
    """An address with abbreviations, a unit and a firm."""
    street, number = address.street, re.split("[;,]", address.number)[0]
    for word, short in _ABBREVIATIONS.items():
        street = re.sub(word, short, street)
    firm, unit = rng.choice(_FIRMS), rng.choice(_UNITS)
    house, town = rng.choice(
        [
            (f"{street} {number}", f"{address.postcode} {address.town}"),
            (f"{number} {street}", f"{address.town} {address.postcode}"),
        ]
    )
    return f"{firm}, {house}{unit}, {town.strip()}".strip(" ,")


def outcome(network: hr.Network, text: str, address: Address) -> tuple[str, str]:
    """One of `OUTCOMES`, and what the router said."""
    try:
        found = locate(network, text)
    except hr.InputError as error:
        return "refused", str(error)
    end = found.snap.lat, found.snap.lon
    off_m = min(apart_m(end, at) - _from_road_m(network, at) for at in address.positions)
    said = f"{found.label}, {off_m:.0f} m off. {' '.join(found.warnings)}"
    if off_m <= FAR_M:
        return "found, warned" if found.warnings else "found", said
    return "far, warned" if found.warnings else "silently far", said


def without_numbers(extract: Extract, addresses: Sequence[Address]) -> Extract:
    """An extract in which some houses have lost their numbers."""
    gone = {address[:4] for address in addresses}
    features = [
        house._replace(house_number="") if _address_of(house) in gone else house
        for house in extract.features
    ]
    return replace(extract, features=features)


def _address_of(house: Feature) -> tuple[str, str, str, str]:
    street, postcode, town = (
        house.tags.get(f"addr:{k}", "") for k in ("street", "postcode", "city")
    )
    return street, house.house_number, postcode, town


def _from_road_m(network: hr.Network, position: tuple[float, float]) -> float:
    try:
        return locate(network, position).snap.distance_m
    except hr.InputError:
        return 0.0


def main() -> None:
    """Print one row for each region and map."""
    parser = argparse.ArgumentParser(description="Look up real addresses as people type them.")
    parser.add_argument("files", nargs="+", type=Path, help="OSM files")
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--verbose", action="store_true", help="list each address not found")
    options = parser.parse_args()
    print(f"| Region | Numbers | {' | '.join(OUTCOMES)} |")
    for path in options.files:
        extract, rng = read_osm_file(path), random.Random(options.seed)
        addresses = sample_addresses(extract, options.count, rng)
        texts = [as_typed(address, rng) for address in addresses]
        maps = {"mapped": extract, "removed": without_numbers(extract, addresses)}
        for name, source in maps.items() if addresses else ():
            network, counts = hr.build_network(source, flat=True), Counter[str]()
            for text, address in zip(texts, addresses, strict=True):
                result, said = outcome(network, text, address)
                counts[result] += 1
                is_expected = name == "removed" and result != "silently far"
                if options.verbose and not result.startswith("found") and not is_expected:
                    print(f"  {result}: {text} -> {said}")
            cells = " | ".join(str(counts[each]) for each in OUTCOMES)
            print(f"| {extract.name} | {name} | {cells} |")


if __name__ == "__main__":
    main()
