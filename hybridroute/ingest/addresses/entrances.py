"""Where a car arrives at an airport, a station or another large site.

The middle of such a site is a runway, a platform or a lawn, and the road nearest to that is often
on the wrong side of a fence.
"""

import re
from collections.abc import Sequence

import numpy as np
import shapely

from hybridroute._compute.arrays import Bools, Floats, Ints
from hybridroute._compute.ragged import ranges
from hybridroute.ingest.osm.extract import Feature, Line, Tags
from hybridroute.network.earth import METRES_PER_DEGREE, apart_m, narrowing
from hybridroute.network.graph import Links, Points, RoadClass, WayFlag, Ways
from hybridroute.network.grid import CAN_ARRIVE, Grid, links_within

_FENCED_LAND = ("cemetery", "industrial", "military", "retail", "commercial", "recreation_ground")
_OPEN_COUNTRY = ("nature_reserve", "common")
_FOR_FREIGHT = re.compile(r"cargo|fracht|fret|freight|general aviation|vip|груз", re.IGNORECASE)
_NO_WAY_IN = ("emergency", "exit", "service", "staircase", "home", "garage", "no")

_LARGE_M = 250.0  # from corner to corner
_ON_OUTLINE_M = 10.0
_TERMINAL_REACH_M = 2500.0  # from an airport that is mapped as a point
_STATION_REACH_M = 200.0
_ROAD_REACH_M = 300.0
_FORECOURT_M = 100.0
_PULL_OF_MIDDLE = 0.3  # of two equal ways in, the one nearer the middle is better


def at_entrances(
    features: Sequence[Feature], ways: Ways, points: Points, links: Links, grid: Grid
) -> list[Feature]:
    """The features, with each large site moved to where a car arrives at it."""
    sites = _Sites(features, ways, points, links, grid)
    return [sites.moved(feature) if _is_site(feature) else feature for feature in features]


def is_station(tags: Tags) -> bool:
    """Whether trains stop there."""
    return tags.get("railway") in ("station", "halt")


def _is_site(feature: Feature) -> bool:
    tags = feature.tags
    if not (feature.name or feature.house_number) or "place" in tags:
        return False
    if tags.get("aeroway") == "aerodrome" or is_station(tags):
        return True
    is_open = tags.get("landuse", "retail") not in _FENCED_LAND and not (
        tags.keys() & {"amenity", "leisure", "tourism", "shop", "building"}
    )
    is_open |= tags.get("leisure") in _OPEN_COUNTRY
    if is_open or not feature.shape or "addr:interpolation" in tags:
        return False
    lon, lat = zip(*(point for line in feature.shape for point in line), strict=True)
    return apart_m((min(lat), min(lon)), (max(lat), max(lon))) > _LARGE_M


def _entrance_rank(tags: Tags) -> int | None:
    """0 for a main entrance, 1 for another that visitors may use."""
    if tags.get("entrance") in _NO_WAY_IN or tags.get("access") in ("no", "private"):
        return None
    if tags.get("entrance") == "main" or tags.get("routing:entrance", "no") != "no":
        return 0
    return 1 if "entrance" in tags or tags.get("railway") == "train_station_entrance" else None


class _Nearby:
    """Some features, to be found by position."""

    def __init__(self, features: list[Feature]) -> None:
        self._features = features
        lon_lat = np.reshape([(feature.lon, feature.lat) for feature in features], (-1, 2))
        self._tree = shapely.STRtree(shapely.points(lon_lat))

    def within(self, box: Floats) -> list[Feature]:
        return [self._features[at] for at in np.sort(self._tree.query(shapely.box(*box)))]


class _Site:
    """A site on a plane of its own, in metres from its middle."""

    def __init__(self, feature: Feature) -> None:
        self._middle = np.array([feature.lon, feature.lat])
        self._scale = np.array([float(narrowing(feature.lat)), 1.0]) * METRES_PER_DEGREE
        self.area = self.area_of(feature)

    def plane(self, lon_lat: Floats | Line) -> Floats:
        return np.asarray((np.reshape(lon_lat, (-1, 2)) - self._middle) * self._scale)

    def degrees(self, east_north_m: Floats) -> Floats:
        return np.asarray(east_north_m / self._scale + self._middle)

    def points_of(self, features: Sequence[Feature]) -> shapely.Geometry:
        return shapely.points(self.plane(tuple((each.lon, each.lat) for each in features)))

    def area_of(self, feature: Feature) -> shapely.Geometry:
        """What an outline encloses; its hull if it does not close, and else just the point."""
        lines = [shapely.linestrings(self.plane(line)) for line in feature.shape if len(line) > 1]
        if not lines:
            return self.points_of([feature])[0]
        outline = shapely.multilinestrings(lines)
        area = shapely.build_area(outline)
        return area if area.is_valid and not area.is_empty else outline.convex_hull

    def edge(self) -> shapely.Geometry:
        """Points all along its outline."""
        outline = shapely.segmentize(self.area.boundary, max(self.area.length / 200, 5.0))
        return shapely.points(shapely.get_coordinates(outline))

    def box(self, margin_m: float) -> Floats:
        corners = np.reshape(self.area.bounds, (2, 2)) + np.array([[-margin_m], [margin_m]])
        return self.degrees(corners).ravel()


class _Sites:
    """The entrances, terminals and roads of a region."""

    def __init__(
        self, features: Sequence[Feature], ways: Ways, points: Points, links: Links, grid: Grid
    ) -> None:
        self._ways, self._points, self._links, self._grid = ways, points, links, grid
        self._entrances = _Nearby([f for f in features if _entrance_rank(f.tags) is not None])
        self._terminals = _Nearby([f for f in features if f.tags.get("aeroway") == "terminal"])
        self._halls = _Nearby([f for f in features if f.tags.get("building") == "train_station"])

    def moved(self, feature: Feature) -> Feature:
        """A site at its entrance. An airport's is its terminal's, and a station's its hall's."""
        building = self._building_of(feature)
        site = _Site(building or feature)
        is_building = building is not None or "building" in feature.tags
        reach_m = _STATION_REACH_M if is_station(feature.tags) and not building else _ON_OUTLINE_M
        way_in = self._way_in(site, feature.tags.get("addr:street"), reach_m, is_building)
        if way_in is None:
            return feature._replace(lon=building.lon, lat=building.lat) if building else feature
        lon, lat = site.degrees(way_in).tolist()
        return feature._replace(lon=lon, lat=lat)

    def _building_of(self, feature: Feature) -> Feature | None:
        if is_station(feature.tags) and feature.tags.get("station") != "subway":
            buildings, reach_m = self._halls, _STATION_REACH_M
        elif feature.tags.get("aeroway") == "aerodrome":
            buildings = self._terminals
            reach_m = _ROAD_REACH_M if feature.shape else _TERMINAL_REACH_M
        else:
            return None
        site = _Site(feature)
        near = [
            (
                _FOR_FREIGHT.search(building.name) is None,
                area.area,
                -site.area.distance(area),
                building,
            )
            for building in buildings.within(site.box(reach_m))
            if site.area.distance(area := site.area_of(building)) <= reach_m
        ]
        return max(near, key=lambda row: row[:3])[-1] if near else None

    def _way_in(
        self, site: _Site, street: str | None, reach_m: float, is_building: bool
    ) -> Floats | None:
        """A mapped entrance; else where the site meets a road. None if nothing shows the way."""
        link = links_within(self._grid, *site.box(_ROAD_REACH_M))
        link = link[self._is_usable(link)]
        lines, way = self._lines(site, link), self._links.way[link]
        is_public = self._ways.flags[way] & WayFlag.RESTRICTED.value == 0
        public = _joined(lines[is_public])
        if (doors := self._doors(site, reach_m)) is not None:
            return _handiest(doors, public)
        if not site.area.area or not len(link):
            return None
        inside = shapely.intersects(site.area, lines) & (not is_building)
        if (inside & is_public).any():
            return _nearest_to_middle(_joined(lines[inside & is_public]).intersection(site.area))
        is_own = np.array([self._ways.name.get(each) == street for each in way])
        if is_own.any():
            return _handiest(site.edge(), _joined(lines[is_own]))
        gates = shapely.get_coordinates(_joined(lines[inside]).intersection(site.area.boundary))
        if len(gates):  # of a private drive
            return _handiest(shapely.points(gates), public)
        # A terminal's service roads may be those of the apron.
        is_street = is_public & (self._ways.road_class[way] < RoadClass.SERVICE)
        is_street &= shapely.distance(site.area, lines) <= _FORECOURT_M
        front = _joined(lines[is_street]) if is_street.any() else public
        return _handiest(site.edge(), front) if is_building and not front.is_empty else None

    def _doors(self, site: _Site, reach_m: float) -> shapely.Geometry | None:
        """The best kind of entrance that a site has: main ones first, and those in its fence."""
        doors = self._entrances.within(site.box(reach_m))
        if reach_m > _ON_OUTLINE_M:  # the doors of the houses around a station are not its own
            doors = [door for door in doors if door.tags.get("railway") == "train_station_entrance"]
        if not doors:
            return None
        at, area = site.points_of(doors), site.area
        is_main = np.array([_entrance_rank(door.tags) == 0 for door in doors])
        on_edge = shapely.distance(at, area.boundary if area.area else area) <= reach_m
        inside = shapely.intersects(area, at)
        # The main door of one building is the site's only if no other building has one.
        lone_main = inside & is_main & ((inside & is_main).sum() == 1)
        kinds = (on_edge & is_main, lone_main, on_edge)
        return next((at[kind] for kind in kinds if kind.any()), None)

    def _is_usable(self, link: Ints) -> Bools:
        way, ways = self._links.way[link], self._ways
        is_street = (ways.road_class[way] > RoadClass.MOTORWAY) & (
            ways.road_class[way] < RoadClass.TRACK
        )
        in_open = ways.flags[way] & WayFlag.TUNNEL.value == 0
        return np.asarray(is_street & in_open & (self._grid.reach[link] & CAN_ARRIVE > 0))

    def _lines(self, site: _Site, link: Ints) -> shapely.Geometry:
        first = self._links.first_point
        count = first[link + 1] - first[link]
        at = ranges(first[link], count)
        plane = site.plane(np.column_stack((self._points.lon[at], self._points.lat[at])))
        if not len(link):
            return np.zeros(0, dtype=object)
        return shapely.linestrings(plane, indices=np.repeat(np.arange(len(link)), count))


def _joined(lines: shapely.Geometry) -> shapely.Geometry:
    return shapely.MultiLineString(list(lines))


def _handiest(points: shapely.Geometry, roads: shapely.Geometry) -> Floats:
    """The point with the shortest walk from a road."""
    at = shapely.get_coordinates(points)
    walk_m = np.nan_to_num(shapely.distance(points, roads)) + _PULL_OF_MIDDLE * np.hypot(*at.T)
    return np.asarray(at[walk_m.argmin()])


def _nearest_to_middle(lines: shapely.Geometry) -> Floats:
    return np.asarray(shapely.get_coordinates(shapely.shortest_line(lines, shapely.Point(0, 0)))[0])
