"""Checks of a network's grid and address book, as checks.py does for its roads."""

import numpy as np

from hybridroute.network.addresses.book import AddressBook, Entries, Houses, Keys, Kind
from hybridroute.network.file.checks import check_array, check_offsets, check_texts, require
from hybridroute.network.graph import Links, Ways
from hybridroute.network.grid import CAN_ARRIVE, CAN_LEAVE, Grid


def check_grid(grid: Grid, links: Links) -> None:
    """Raise a ValueError that names the first array at fault."""
    cells = check_array(grid.cell, "grid.cell", np.int64)
    require((grid.cell[1:] > grid.cell[:-1]).all(), "grid.cell")
    items = check_array(grid.link, "grid.link", np.int32, within=(0, len(links.way) - 1))
    check_offsets(grid.first_link, "grid.first_link", np.int64, cells, items)
    check_array(grid.reach, "grid.reach", np.uint8, len(links.way), (0, CAN_LEAVE | CAN_ARRIVE))


def check_address_book(book: AddressBook, ways: Ways) -> None:
    """Raise a ValueError that names the first array at fault."""
    texts = check_texts(book.texts, "addresses.texts")
    houses = _check_houses(book.houses, texts)
    _check_keys(book.keys, _check_entries(book.entries, texts, houses))
    check_array(book.way_street, "addresses.way_street", np.int32, len(ways.osm_id))


def _check_positions(table: Entries | Houses, name: str) -> int:
    count = check_array(table.lat, f"{name}.lat", np.float64, within=(-90, 90))
    return check_array(table.lon, f"{name}.lon", np.float64, count, (-180, 180))


def _check_houses(houses: Houses, texts: int) -> int:
    name = "addresses.houses"
    count = _check_positions(houses, name)
    for column in ("number", "postcode"):
        check_array(getattr(houses, column), f"{name}.{column}", np.int32, count, (0, texts - 1))
    return check_array(houses.value, f"{name}.value", np.int32, count)


def _check_entries(entries: Entries, texts: int, houses: int) -> int:
    name = "addresses.entries"
    count = _check_positions(entries, name)
    check_array(entries.kind, f"{name}.kind", np.uint8, count, (0, max(Kind)))
    for column in ("name", "town", "district", "postcode"):
        check_array(getattr(entries, column), f"{name}.{column}", np.int32, count, (0, texts - 1))
    if entries.state is not None:
        check_array(entries.state, f"{name}.state", np.int32, count, (0, texts - 1))
    check_array(entries.town_is_mapped, f"{name}.town_is_mapped", bool, count)
    check_array(entries.street, f"{name}.street", np.int32, count)
    check_offsets(entries.first_house, f"{name}.first_house", np.int32, count, houses)
    return count


def _check_keys(keys: Keys, entries: int) -> None:
    name = "addresses.keys"
    count = check_texts(keys.text, f"{name}.text")
    check_array(keys.letters, f"{name}.letters", np.uint32, count)
    rows = check_array(keys.entry, f"{name}.entry", np.int32, within=(0, entries - 1))
    check_offsets(keys.first_entry, f"{name}.first_entry", np.int32, count, rows)
    check_array(keys.short, f"{name}.short", bool, rows)
