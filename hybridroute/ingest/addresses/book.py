"""Building the address book: sort named things into towns, merge the pieces of each, index them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.ragged import offsets, owners
from hybridroute.ingest.addresses.entrances import at_entrances
from hybridroute.ingest.addresses.interpolation import interpolated_houses
from hybridroute.ingest.addresses.marks import Marks, Vocabulary, collect_marks
from hybridroute.ingest.osm.extract import Extract
from hybridroute.network.addresses.book import AddressBook, Entries, Houses, Keys, Kind
from hybridroute.network.addresses.house_numbers import number_value
from hybridroute.network.addresses.spelling import Name, letter_mask, words_of
from hybridroute.network.earth import plane_m
from hybridroute.network.graph import Links, Points, Texts, Ways
from hybridroute.network.grid import Grid

# Marks of one name are one entry if cells of this size, with gaps of one cell, join them.
_CELL_M = {Kind.CITY: 4000, Kind.TOWN: 1500, Kind.VILLAGE: 700, Kind.SITE: 100, Kind.STOP: 150}
_OTHER_CELL_M = 300
# Where no address gives the town, a city draws streets from four times as far as a village.
_PULL = {Kind.CITY: 4.0, Kind.TOWN: 1.3, Kind.VILLAGE: 1.0, Kind.HAMLET: 0.2}
_VILLAGE_REACH_M = 8000.0
_SAME_STREET_M = 400.0
_NEIGHBOUR_M = 250.0
_SAME_STATE_M = 2000.0
_APART = 1e8  # a third coordinate this large keeps groups from each other in a spatial search


def build_address_book(
    extract: Extract, ways: Ways, points: Points, links: Links, grid: Grid
) -> AddressBook:
    """The book of an extract's features and of the streets built from it."""
    features = at_entrances(extract.features, ways, points, links, grid)
    features += interpolated_houses(extract.features)
    vocabulary = Vocabulary()
    marks, way_street = collect_marks(features, ways, points, links, vocabulary)
    xy = _metres(marks)
    town, mapped = _fill_in(marks.town, marks, xy)
    town[~mapped] = _guess_town(marks, xy, xy[~mapped])
    postcode, _ = _fill_in(marks.postcode, marks, xy)

    entry = _merge(marks, town, xy)
    centre = _centres(entry, xy, marks.preferred)
    housed = np.flatnonzero(marks.number)
    housed = housed[np.argsort(entry[housed], kind="stable")]
    entries = Entries(
        kind=marks.kind[centre].astype(np.uint8),
        name=marks.name[centre],
        town=town[centre],
        district=_districts(marks.kind[centre], marks.name[centre], xy[centre]),
        postcode=postcode[centre],
        town_is_mapped=np.bincount(entry, mapped, len(centre)) > 0,
        street=marks.street[centre],
        lat=marks.lat[centre],
        lon=marks.lon[centre],
        first_house=offsets(np.bincount(entry[housed], minlength=len(centre))).astype(np.int32),
        state=_states(marks, xy, xy[centre]),
    )
    numbers, which = np.unique(marks.number[housed], return_inverse=True)
    values = np.array([number_value(vocabulary.texts[text]) for text in numbers], dtype=np.int32)
    houses = Houses(
        marks.number[housed], values[which], postcode[housed], marks.lat[housed], marks.lon[housed]
    )
    aliases = {(int(entry[mark]), alias) for mark, alias in marks.aliases}
    keys = _index(entries, aliases, vocabulary.texts)
    return AddressBook(Texts.of(vocabulary.texts), entries, houses, keys, way_street)


def _metres(marks: Marks) -> Floats:
    """Plane coordinates, true enough over the few kilometres that matter here."""
    middle = marks.lon.mean() if len(marks.lon) else 0.0
    return plane_m(marks.lon - middle, marks.lat, marks.lat)


def _nearest(known: Floats, asked: Floats, limit_m: float) -> tuple[Floats, Ints]:
    """The distance to, and the row of, the nearest known point: infinity and 0 past the limit."""
    from scipy.spatial import KDTree

    tree = KDTree(known, balanced_tree=False)
    distance_m, row = tree.query(asked, distance_upper_bound=limit_m)
    return distance_m, np.where(np.isfinite(distance_m), row, 0)


def _fill_in(values: Ints, marks: Marks, xy: Floats) -> tuple[Ints, Bools]:
    """Towns or postcodes, each gap filled from a neighbour, on the same street if there is one."""
    filled, known = values.copy(), np.flatnonzero(values)
    if len(known):
        along_street = np.column_stack((xy, marks.street * _APART))
        for space, limit_m, wanted in (
            (along_street, _SAME_STREET_M, marks.street >= 0),
            (xy, _NEIGHBOUR_M, True),
        ):
            gaps = np.flatnonzero((filled == 0) & wanted)
            distance_m, row = _nearest(space[known], space[gaps], limit_m)
            filled[gaps] = np.where(np.isfinite(distance_m), values[known[row]], 0)
    return filled, filled > 0


def _guess_town(marks: Marks, xy: Floats, asked: Floats) -> Ints:
    town, least = np.zeros(len(asked), np.int32), np.full(len(asked), np.inf)
    for kind, pull in _PULL.items():
        if len(known := np.flatnonzero(marks.kind == kind)):
            distance_m, row = _nearest(xy[known], asked, _VILLAGE_REACH_M * pull)
            nearer = distance_m / pull < least
            town[nearer], least[nearer] = marks.name[known[row[nearer]]], distance_m[nearer] / pull
    return town


def _states(marks: Marks, xy: Floats, asked: Floats) -> Ints:
    """The state that the nearest address gives, if one is near."""
    if not len(known := np.flatnonzero(marks.state)):
        return np.zeros(len(asked), np.int32)
    distance_m, row = _nearest(xy[known], asked, _SAME_STATE_M)
    return np.where(np.isfinite(distance_m), marks.state[known[row]], 0).astype(np.int32)


def _districts(kind: Ints, name: Ints, xy: Floats) -> Ints:
    district = np.zeros_like(name)
    for asked, known, limit_m in (
        (kind > Kind.HAMLET, kind <= Kind.HAMLET, 3000),
        ((kind > Kind.TOWN) & (kind <= Kind.HAMLET), kind <= Kind.TOWN, 30_000),
    ):
        if known.any():
            distance_m, row = _nearest(xy[known], xy[asked], limit_m)
            district[asked] = np.where(np.isfinite(distance_m), name[known][row], 0)
    return district


def _merge(marks: Marks, town: Ints, xy: Floats) -> Ints:
    """The entry of each mark: one for each cluster of marks with the same kind, name and town."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    group = _number_rows(marks.kind, marks.key, np.where(marks.kind >= Kind.STREET, town, 0))
    cell_m = np.array([_CELL_M.get(kind, _OTHER_CELL_M) for kind in Kind], dtype=float)[marks.kind]
    cell_m[(marks.kind == Kind.POSTAL_TOWN) | (marks.kind == Kind.POSTCODE)] = 10_000
    x, y = np.floor(xy.T / cell_m).astype(np.int64)
    cell = _number_rows(group, x, y)
    _, first = np.unique(cell, return_index=True)
    tree = KDTree(np.column_stack((x[first], y[first], group[first] * 3.0)), balanced_tree=False)
    pairs = tree.query_pairs(2, p=np.inf, output_type="ndarray")
    graph = coo_array((np.ones(len(pairs), dtype=bool), pairs.T), shape=(len(first), len(first)))
    entry: Ints = connected_components(graph, directed=False)[1][cell]
    return entry


def _number_rows(*columns: Ints) -> Ints:
    """A number for each distinct row of a table, in the rows' sorted order."""
    order = np.lexsort(columns[::-1])
    changes = np.zeros(len(order), dtype=bool)
    for column in columns:
        changes[1:] |= np.diff(column[order]) != 0
    number = np.empty(len(order), dtype=np.int64)
    number[order] = np.cumsum(changes)
    return number


def _centres(entry: Ints, xy: Floats, preferred: Ints) -> Ints:
    """For each entry, the mark nearest to its middle, a preferred one if it has any."""
    counts = np.bincount(entry)
    middle = np.column_stack([np.bincount(entry, axis) / counts for axis in xy.T])
    order = np.lexsort((np.hypot(*(xy - middle[entry]).T), preferred == 0, entry))
    return order[offsets(counts)[:-1]]


def _spellings(
    entries: Entries, aliases: set[tuple[int, str]], texts: Sequence[str]
) -> Iterator[tuple[int, set[str], set[str]]]:
    """Each entry with the keys of its name, and the keys of its short forms and other names."""
    kinds, towns = entries.kind.tolist(), entries.town.tolist()
    regions = " ".join(texts[name] for name in entries.name[entries.kind == Kind.REGION])
    in_regions = frozenset(Name(words_of(regions)).stem)
    in_town = {town: Name(words_of(texts[town])).stem for town in set(towns)}
    order = np.argsort(entries.name, kind="stable").tolist()
    for text, named in groupby(order, key=entries.name.tolist().__getitem__):
        name = Name(words_of(texts[text]))
        full, short = name.full_keys, name.short_keys()
        for entry in named:
            if kinds[entry] <= Kind.HAMLET:
                yield entry, full, name.leading_keys()
            elif kinds[entry] > Kind.STREET:
                local = name.short_keys(in_town[towns[entry]]) | name.short_keys(in_regions)
                yield entry, full, short | local | name.leading_keys(at_least=2)
            else:
                yield entry, full, short if kinds[entry] == Kind.STREET else set()
    for entry, alias in aliases:
        yield entry, set(), Name(words_of(alias)).full_keys


def _index(entries: Entries, aliases: set[tuple[int, str]], texts: Sequence[str]) -> Keys:
    rows: defaultdict[str, list[int]] = defaultdict(list)  # twice the entry, plus 1 if short
    for entry, full, short in _spellings(entries, aliases, texts):
        for key in full | short:
            rows[key].append(2 * entry + (key not in full))

    keys = sorted(rows)
    first = offsets(np.array([len(rows[key]) for key in keys], dtype=np.int64))
    packed = np.array([row for key in keys for row in sorted(rows[key])], dtype=np.int64)
    owner = owners(first)
    # An entry whose names give one key twice keeps the first, which is the full one.
    new = np.diff(owner * np.int64(len(entries.kind)) + packed // 2, prepend=-1) != 0
    return Keys(
        text=Texts.of(keys),
        letters=np.array([letter_mask(key) for key in keys], dtype=np.uint32),
        first_entry=offsets(np.bincount(owner[new], minlength=len(keys))).astype(np.int32),
        entry=(packed[new] // 2).astype(np.int32),
        short=packed[new] % 2 == 1,
    )
