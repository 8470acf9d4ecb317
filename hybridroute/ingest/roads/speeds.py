"""How fast a car really goes along each piece: limits, traffic, surface, bends and humps."""

from typing import NamedTuple

import numpy as np

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute.ingest.roads.pieces import Pieces, angle_rad
from hybridroute.ingest.roads.tags.limits import UNLIMITED_KMH, Country
from hybridroute.ingest.roads.tags.rules import Rules
from hybridroute.network.earth import METRES_PER_DEGREE, narrowing, plane_m
from hybridroute.network.graph import RoadClass, WayFlag

_SIDEWAYS_MPS2 = 3.0  # what drivers accept in a bend
_EASING_MPS2 = 0.8  # into a bend and out of it, which is gentler than at a junction
_CORNER_CUT_M = 4.0  # how far inside a mapped corner a car's path runs
_BEND_WINDOW_M = 10.0
_MAPPING_ERROR_RAD = np.radians(3)
_SLOWEST_BEND_MPS = 3.0
_FREE_MPS = 100.0  # above any cruising speed
_HUMP_KMH = 25.0
_ROUNDABOUT_KMH = 35.0
_SLIP_ROAD_KMH = 65.0
_SLIP_ROAD_SHARE = 0.95  # the most that a slip road has of the speed on the motorway beside it
_BESIDE_M = 300.0
_FERRY_KMH = 20.0
_FERRY_RANGE_KMH = (0.5, 150.0)  # a timetable outside this is misread or mistyped
_TOWN_CELL_M = 200.0
_TOWN_STREET_M = 2000.0  # of streets in the nine cells around a piece


class _Habit(NamedTuple):
    share: float  # of the limit, in flowing traffic
    town_kmh: float  # the limit that the road is driven to where none is mapped
    country_kmh: float
    ceiling_kmh: float = np.inf


def _habits(country: Country) -> Floats:
    """A row for each RoadClass."""
    town, rural = country.urban_kmh, country.rural_kmh
    # Where motorways have a general limit, those with none mapped are mostly the lesser ones.
    motorway = country.motorway_kmh
    unsigned = (motorway,) * 2 if motorway >= UNLIMITED_KMH else (0.85 * motorway, 0.92 * motorway)
    return np.array(
        [
            _Habit(0.90, *unsigned),
            _Habit(0.90, 1.5 * town, min(country.trunk_kmh, 100)),
            _Habit(0.88, 1.3 * town, min(rural, 90)),
            _Habit(0.85, 1.15 * town, min(rural, 75)),
            _Habit(0.85, 0.9 * town, min(rural, 60)),
            _Habit(0.82, 0.7 * town, 40),
            _Habit(0.82, 0.62 * town, 0.62 * town),
            _Habit(0.80, 12, 12, ceiling_kmh=20),
            _Habit(0.80, 13, 20, ceiling_kmh=30),
            _Habit(0.80, 13, 20, ceiling_kmh=30),
            _Habit(1.00, _FERRY_KMH, _FERRY_KMH),
        ]
    )


class Profile(NamedTuple):
    """The drive along each piece, as [pieces, 2] for forwards and backwards."""

    duration_s: Floats
    kinetic_j_per_kg: Floats
    entry_mps: Floats
    exit_mps: Floats


def corner_radius_m(angle: Floats) -> Floats:
    """The radius of the path on which a car rounds a corner."""
    return np.asarray(_CORNER_CUT_M / (1 / np.cos(angle / 2).clip(min=1e-6) - 1).clip(min=1e-9))


def bend_mps(radius_m: Floats) -> Floats:
    """The comfortable speed on a curve."""
    return np.asarray(np.sqrt(_SIDEWAYS_MPS2 * radius_m).clip(min=_SLOWEST_BEND_MPS))


def braked_share(speed_mps: Floats) -> Floats:
    """How much of an easing-off takes the brakes. A typical car's road load does the rest."""
    return np.asarray(1 - (0.1 + 0.00028 * speed_mps**2) / _EASING_MPS2).clip(min=0)


def drive_pieces(pieces: Pieces, rules: Rules, country: Country) -> tuple[Profile, Profile]:
    """The drive under the usual limits, and under the highest that ever hold."""
    ferry = rules.road_class[pieces.way] == RoadClass.FERRY
    in_town = _in_town(pieces, rules)
    allowed_mps = np.where(ferry, np.inf, _bend_limits_mps(pieces)).astype(np.float32)
    cruise_kmh = _cruise_kmh(rules, rules.limit_kmh, country, pieces.way, in_town)
    cruise_kmh[ferry] = _ferry_kmh(pieces, rules)[pieces.way[ferry], None]
    _hold_back_slip_roads(cruise_kmh, pieces, rules)
    known = np.nonzero(np.isfinite(rules.known_kmh)[pieces.way])
    cruise_kmh[known] = rules.known_kmh[pieces.way[known[0]], known[1]]
    usual = _drive(pieces.length_m, cruise_kmh, allowed_mps)
    usual.duration_s[known] = 3.6 * pieces.length_m[known[0]] / cruise_kmh[known]  # bends and all

    varies = np.nan_to_num(rules.limit_kmh) != np.nan_to_num(rules.top_limit_kmh)
    if not len(some := np.flatnonzero((varies[:, 0] | varies[:, 1])[pieces.way])):
        return usual, usual
    top_kmh = _cruise_kmh(rules, rules.top_limit_kmh, country, pieces.way[some], in_town[some])
    faster = _drive(pieces.length_m[some], top_kmh, allowed_mps[:, some])
    top = Profile._make(column.copy() for column in usual)
    for column, values in zip(top, faster, strict=True):
        column[some] = values
    return usual, top


def cruise_mps(limit_kmh: float, road_class: int) -> float:
    """The speed of flowing traffic under a limit."""
    return float(_habits(Country())[road_class, 0] * limit_kmh / 3.6)


def _drive(length_m: Floats, cruise_kmh: Floats, allowed_mps: Floats) -> Profile:
    """Drive each piece at its cruising speed, braking for bends and speeding up after them."""
    cruising_mps = (cruise_kmh / 3.6).astype(np.float32)
    tail, middle, head = (np.minimum(each[:, None], cruising_mps) for each in allowed_mps)
    entry = np.column_stack((tail[:, 0], head[:, 1]))
    leave = np.column_stack((head[:, 0], tail[:, 1]))
    duration_s = length_m[:, None] * (1 / (entry + middle) + 1 / (middle + leave))
    gain = (middle**2 - entry**2).clip(min=0) + (leave**2 - middle**2).clip(min=0)
    return Profile(duration_s, gain / 2, entry, leave)


def _cruise_kmh(
    rules: Rules, limit_kmh: Floats, country: Country, way: Ints, in_town: Bools
) -> Floats:
    """For pieces of some ways, in each direction."""
    share, town_kmh, country_kmh, ceiling_kmh = _habits(country)[rules.road_class].T
    slip_road, roundabout = (rules.flags & f != 0 for f in (WayFlag.SLIP_ROAD, WayFlag.ROUNDABOUT))
    ceiling_kmh = np.minimum(ceiling_kmh, rules.ceiling_kmh)
    ceiling_kmh[roundabout] = ceiling_kmh[roundabout].clip(max=_ROUNDABOUT_KMH)

    def cruise(usual_kmh: Floats) -> Floats:
        usual_kmh = np.where(slip_road, np.minimum(0.8 * usual_kmh, _SLIP_ROAD_KMH), usual_kmh)
        driven_kmh = np.where(np.isnan(limit_kmh), usual_kmh[:, None], limit_kmh)
        return np.asarray(np.minimum(share[:, None] * driven_kmh, ceiling_kmh[:, None]))[way]

    return np.where(in_town[:, None], cruise(town_kmh), cruise(country_kmh))


def _hold_back_slip_roads(cruise_kmh: Floats, pieces: Pieces, rules: Rules) -> None:
    """Whatever its own limit, a slip road is slower than the motorway or trunk road beside it."""
    from scipy.spatial import KDTree

    is_fast = (rules.road_class <= RoadClass.TRUNK) & (rules.flags & WayFlag.ROUNDABOUT == 0)
    piece, side = np.nonzero((is_fast[:, None] & (rules.access > 0))[pieces.way])
    slip = rules.flags[pieces.way[piece]] & WayFlag.SLIP_ROAD != 0
    if slip.all() or not slip.any():
        return
    lon, lat = (
        (x[pieces.tail[piece]] + x[pieces.head[piece]]) / 2 for x in (pieces.lon, pieces.lat)
    )
    heading = pieces.vector_m[piece] * ((1 - 2 * side) / pieces.length_m[piece])[:, None]
    # Headings count as distance, so that neither a crossing nor an oncoming road is beside it.
    place = np.hstack((plane_m(lon - lon.mean(), lat, lat), _BESIDE_M * heading))
    distance_m, nearest = KDTree(place[~slip]).query(place[slip], distance_upper_bound=_BESIDE_M)
    near = np.isfinite(distance_m)
    own, main = np.flatnonzero(slip)[near], np.flatnonzero(~slip)[nearest[near]]
    most_kmh = _SLIP_ROAD_SHARE * cruise_kmh[piece[main], side[main]]
    cruise_kmh[piece[own], side[own]] = cruise_kmh[piece[own], side[own]].clip(max=most_kmh)


def _ferry_kmh(pieces: Pieces, rules: Rules) -> Floats:
    """For each way, the speed that keeps its timetable."""
    length_m = np.bincount(pieces.way, pieces.length_m, len(rules.crossing_s))
    kmh = 3.6 * length_m / rules.crossing_s
    return np.where((_FERRY_RANGE_KMH[0] <= kmh) & (kmh <= _FERRY_RANGE_KMH[1]), kmh, _FERRY_KMH)


def _in_town(pieces: Pieces, rules: Rules) -> Bools:
    """Whether each piece has a dense web of residential streets around it."""
    cells_per_degree = METRES_PER_DEGREE / _TOWN_CELL_M
    row = np.floor(pieces.lat[pieces.tail] * cells_per_degree)
    # Cells are as wide as the whole degree of latitude that they lie in calls for.
    width = narrowing(np.round(pieces.lat[pieces.tail]))
    column = np.floor(pieces.lon[pieces.tail] * width * cells_per_degree)
    stride = 1 << 20
    cells, cell = np.unique((row * stride + column).astype(np.int64), return_inverse=True)
    street = np.isin(rules.road_class, (RoadClass.RESIDENTIAL, RoadClass.LIVING_STREET))
    street_m = np.bincount(cell, pieces.length_m * street[pieces.way])
    around_m = np.zeros(len(cells))
    for step in (up * stride + across for up in (-1, 0, 1) for across in (-1, 0, 1)):
        other = np.searchsorted(cells, cells + step).clip(max=len(cells) - 1)
        around_m += street_m[other] * (cells[other] == cells + step)
    return np.asarray(around_m >= _TOWN_STREET_M)[cell]


def _bend_limits_mps(pieces: Pieces) -> tuple[Floats, Floats, Floats]:
    """The most that bends and humps allow at each piece's tail, middle and head."""
    length_m = pieces.length_m
    # A gap of some kilometres keeps one way's bends from slowing the next way in the list.
    steps_m = np.column_stack((np.where(pieces.follows, 0, 5000), length_m))
    along_m = np.cumsum(steps_m)  # at each tail and head in turn
    at_tail = bend_mps(_bend_radius_m(pieces, along_m[::2])).clip(max=_FREE_MPS)
    hump = pieces.read_tags(lambda t: t.get("traffic_calming", "no") not in ("no", "island"), 0)
    at_vertex = np.where(hump, _HUMP_KMH / 3.6, _FREE_MPS)
    limit_mps = np.column_stack(
        (at_tail, np.roll(np.where(pieces.follows, at_tail, _FREE_MPS), -1))
    )
    limit_mps = np.minimum(limit_mps, at_vertex[np.column_stack((pieces.tail, pieces.head))])

    # Kinetic energy changes by at most the acceleration for each metre, in both directions.
    reach = _EASING_MPS2 * along_m
    energy = limit_mps.ravel() ** 2 / 2
    energy = np.minimum.accumulate(energy - reach) + reach
    energy = np.minimum.accumulate((energy + reach)[::-1])[::-1] - reach
    tail, head = energy.reshape(-1, 2).T
    middle = np.minimum(tail, head) + _EASING_MPS2 * length_m / 2
    return np.sqrt(2 * tail), np.sqrt(2 * middle), np.sqrt(2 * head)


def _bend_radius_m(pieces: Pieces, along_m: Floats) -> Floats:
    """The radius at each piece's tail, from the net turn around it, so that zigzags cancel."""
    angle = angle_rad(np.roll(pieces.vector_m, 1, axis=0), pieces.vector_m) * pieces.follows
    turned = np.cumsum(angle)
    first = np.searchsorted(along_m, along_m - _BEND_WINDOW_M)
    last = np.searchsorted(along_m, along_m + _BEND_WINDOW_M) - 1
    net = (np.abs(turned[last] - turned[first] + angle[first]) - _MAPPING_ERROR_RAD).clip(min=1e-9)
    line_m = pieces.length_m / pieces.mapped_share
    span_m = (
        along_m[last]
        - along_m[first]
        + (line_m[first - 1] * pieces.follows[first] + line_m[last]) / 2
    )
    # However long the lines that meet at a corner, the real curve stays near to it.
    return np.asarray(np.minimum(span_m / net, 2 * corner_radius_m(net)))


def drives_on_left(pieces: Pieces, rules: Rules, country: Country) -> bool:
    """Whether most roundabouts run clockwise. Without any, the country decides."""
    circling = (rules.flags & WayFlag.ROUNDABOUT != 0) & (rules.access[:, 1] == 0)
    piece = np.flatnonzero(circling[pieces.way] & pieces.follows)
    leftwards = angle_rad(pieces.vector_m[piece - 1], pieces.vector_m[piece]).sum()
    return bool(leftwards < 0) if abs(leftwards) > np.pi else country.left_hand
