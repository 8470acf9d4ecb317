"""The plan of the invented region. A point is a complex number: kilometres east and north."""

from typing import NamedTuple

from hybridroute.network.earth import METRES_PER_DEGREE, narrowing

SIZE_KM = 36 + 25j
# In the open Atlantic, so that the region covers no real place.
_CORNER_LAT, _CORNER_LON = 46.4, -30.0


def lon_lat(point_km: complex) -> tuple[float, float]:
    """Where a point lies on the globe."""
    degrees = point_km * 1000 / METRES_PER_DEGREE
    return _CORNER_LON + degrees.real / float(narrowing(_CORNER_LAT)), _CORNER_LAT + degrees.imag


class Valley(NamedTuple):
    """A valley's axis, the height of its floor at each of those points, and its width."""

    axis: tuple[complex, ...]
    floor_m: tuple[float, ...]
    half_width_km: float


class Town(NamedTuple):
    """A settlement that grows along the roads through it."""

    name: str
    place: str  # OSM's value
    centre: complex
    radius_km: float
    postcode: str


class Road(NamedTuple):
    """A country road. It joins the roads before it wherever one of its ends meets them."""

    name: str
    highway: str
    limit_kmh: int
    course: tuple[complex | int, ...]  # a whole number is so many hairpins between two points


ELLENBRUCK = Town("Ellenbruck", "town", 5.4 + 6.6j, 1.25, "7410")
SANKT_AURIN = Town("Sankt Aurin", "town", 23.2 + 20.2j, 1.05, "7460")
BAD_VALZ = Town("Bad Valz", "town", 9.2 + 13.0j, 0.62, "7413")
TOWNS = (
    ELLENBRUCK,
    SANKT_AURIN,
    Town("Tessau", "town", 19.4 + 4.0j, 0.85, "7420"),
    Town("Mühlfurt", "village", 29.6 + 4.6j, 0.65, "7430"),
    Town("Erlenmoos", "village", 12.4 + 4.3j, 0.5, "7415"),
    Town("Klamm", "village", 30.0 + 14.2j, 0.42, "7450"),
    Town("Untervalz", "village", 7.3 + 10.4j, 0.45, "7412"),
    BAD_VALZ,
    Town("Oberaurin", "village", 17.4 + 20.3j, 0.45, "7462"),
    Town("Sonnegg", "village", 18.9 + 8.9j, 0.33, "7422"),
    Town("Lärchau", "village", 25.9 + 23.3j, 0.28, "7464"),
    Town("Wildbad Orsa", "village", 23.6 + 12.9j, 0.3, "7452"),
)
PASS = 12.2 + 16.3j
SITES = (
    (PASS, {"name": "Falkenjoch", "mountain_pass": "yes"}),
    (PASS + 0.2 + 0.1j, {"name": "Hospiz Falkenjoch", "tourism": "hotel"}),
    (ELLENBRUCK.centre + 0.3 - 0.35j, {"name": "Bahnhof Ellenbruck", "railway": "station"}),
    (SANKT_AURIN.centre + 0.1 + 0.15j, {"name": "Gasthof Steinbock", "tourism": "hotel"}),
    (2.9 + 11.9j, {"name": "Gamsalp", "place": "hamlet"}),
)

VALLEYS = (
    Valley(
        (-1 + 5j, 5.2 + 6.3j, 12.2 + 3.9j, 19.4 + 3.6j, 25 + 3.0j, 29.8 + 4.4j, 37 + 3j),
        (640, 615, 580, 550, 525, 505, 480),
        1.15,
    ),
    Valley(
        (29.8 + 4.4j, 31.2 + 9.2j, 30.3 + 14.2j, 27.8 + 18.4j, 23.2 + 20.3j, 17.4 + 20.3j),
        (505, 610, 720, 810, 880, 1040),
        0.75,
    ),
    Valley(
        (5.2 + 6.3j, 7.3 + 10.4j, 9.7 + 13.7j, 9.4 + 15.5j, 10.1 + 16.5j, PASS),
        (615, 880, 1210, 1500, 1560, 1660),
        0.55,
    ),
    Valley(
        (PASS, 13.5 + 16.7j, 14.3 + 18.0j, 14.7 + 19.1j, 17.4 + 20.3j),
        (1660, 1570, 1270, 1190, 1040),
        0.55,
    ),
    Valley((19.4 + 3.6j, 19.7 + 5.4j, 19.2 + 7.7j, 18.8 + 9.4j), (550, 600, 930, 990), 0.5),
    Valley((24.2 + 20.2j, 24.9 + 21.4j, 25.7 + 22.9j, 26.2 + 24j), (865, 930, 1170, 1210), 0.45),
    Valley((30.3 + 14.2j, 27.6 + 13.3j, 25.6 + 13.4j, 23.2 + 12.8j), (720, 850, 1090, 1200), 0.4),
    Valley((7.3 + 10.4j, 5.2 + 10.9j, 2.9 + 11.9j), (880, 1010, 1400), 0.35),
)

# fmt: off
ROADS = (
    Road("Talstrasse", "secondary", 80, (
        0.6 + 5.9j, 3 + 6.3j, ELLENBRUCK.centre, 8.6 + 5.9j, 12.4 + 4.3j, 16 + 4.2j, 19.4 + 4.0j,
        22.6 + 3.7j, 26 + 3.1j, 29.6 + 4.6j, 32.6 + 4.2j, 35.4 + 3.4j,
    )),
    Road("Aurintalstrasse", "secondary", 70, (
        29.6 + 4.6j, 30.7 + 6.8j, 30.9 + 9.4j, 30.7 + 11.8j, 30.0 + 14.2j, 29 + 16.3j,
        27.4 + 18.2j, 25.3 + 19.4j, SANKT_AURIN.centre,
    )),
    Road("Falkenjochstrasse", "primary", 80, (
        ELLENBRUCK.centre, 6.1 + 8.4j, 7.3 + 10.4j, 8.2 + 11.9j, BAD_VALZ.centre, 9.7 + 13.9j, 7,
        9.4 + 15.5j, 10.1 + 16.5j, 11.3 + 16.4j, PASS, 13.5 + 16.7j, 6, 14.3 + 18.0j, 14.7 + 19.1j,
        16.0 + 19.9j, 17.4 + 20.3j, 19 + 19.9j, 21 + 20.6j, SANKT_AURIN.centre,
    )),
    Road("Sonneggstrasse", "tertiary", 60, (
        19.4 + 4.0j, 19.7 + 5.4j, 7, 19.2 + 7.7j, 18.9 + 8.9j, 18.8 + 9.3j,
    )),
    Road("Lärchauer Strasse", "tertiary", 60, (
        24.3 + 19.8j, 24.9 + 21.4j, 5, 25.65 + 22.8j, 25.9 + 23.3j, 26.1 + 23.7j,
    )),
    Road("Orsastrasse", "tertiary", 60, (
        30.0 + 14.2j, 28.8 + 13.6j, 27.5 + 13.3j, 4, 25.6 + 13.4j, 24.5 + 13.2j, 23.2 + 12.8j,
    )),
    Road("Gamsalpweg", "unclassified", 40, (7.3 + 10.4j, 6.2 + 10.6j, 5.2 + 10.9j, 8, 2.9 + 11.9j)),
)

MOTORWAY = (
    1.4 + 5.85j, 3.0 + 5.3j, 5.0 + 5.15j, 8.4 + 4.8j, 12.2 + 3.2j, 16 + 3.1j, 19.4 + 2.75j,
    23.4 + 2.7j, 27.2 + 4.3j, 29.4 + 6.9j, 31.3 + 9.6j, 31.3 + 12j, 30.8 + 14.5j, 29.5 + 16.9j,
    27.8 + 18.8j, 26.6 + 19.3j, 25.5 + 19.5j,
)
# fmt: on
EXITS = (6.6 + 5.3j, 18.2 + 2.9j, 26 + 3.5j, 30.5 + 15.2j)

# Each is a stretch of road between the points nearest to these two.
TUNNEL = ("Hornbergtunnel", 27.3 + 4.4j, 30.4 + 8.1j)
BRIDGES = (
    ("Klammviadukt", 31.4 + 11.0j, 31.35 + 11.6j),
    ("Valzbrücke", 8.0 + 11.6j, 8.12 + 11.8j),
)
