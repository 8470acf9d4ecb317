"""fueleconomy.gov's table of cars, as `hybridroute vehicles --fetch` leaves it in the cache."""

import contextlib
import csv
import functools
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

import msgspec

from hybridroute._files import cache_root, replacing
from hybridroute.errors import InputError
from hybridroute.physics.vehicle import Kind

SERVICE, FILE_NAME = "fueleconomy", "vehicles.csv.zip"
FETCH = "`hybridroute vehicles --fetch`"

_INDEX_FORMAT = 2  # raise it when `Listing` or its rules change
_MAX_TABLE_BYTES = 500_000_000
_KM_PER_MILE = 1.609344
_L_PER_100KM_AT_1_MPG = 235.215
_KWH_PER_GALLON = 33.705
_ENGINE_EFFICIENCY = 0.33  # turns the fuel of a blended plug-in into the electricity that it spared
_LAB_OVER_LABEL = {"fuel": 0.76, "electricity": 0.7}  # where the table gives only the label
_PLAUSIBLE_LAB_OVER_LABEL = (0.58, 0.95)
_MILD_BELOW_V = 90
_KINDS: dict[str, Kind] = {"Hybrid": "hev", "Plug-in Hybrid": "phev", "EV": "bev"}
_FUELS = {"Diesel": "diesel", "Natural Gas": "natural gas", "Hydrogen": "hydrogen"}


class Results(msgspec.Struct, array_like=True, frozen=True, gc=False):
    """Litres or kWh for 100 km: on the label, and as measured on the two cycles."""

    label: float
    city: float
    highway: float


class Listing(msgspec.Struct, array_like=True, frozen=True, gc=False):
    """A car as a list names it. A figure that the list lacks is 0."""

    year: int
    make: str
    model: str
    family: str  # the model without its trim
    kind: Kind
    id: int = 0
    fuel: str = "petrol"
    is_mild: bool = False  # a hybrid that cannot drive on its motor
    size_class: str = ""
    all_wheel: bool = False
    gearbox: str = ""
    displacement_l: float = 0.0
    turbo: bool = False
    motor_kw: float = 0.0
    battery_wall_kwh: float = 0.0
    fuel_l: Results | None = None
    wall_kwh: Results | None = None


class _Index(msgspec.Struct, array_like=True):
    stamp: tuple[int, ...]
    listings: tuple[Listing, ...]


def fetched_listings() -> tuple[Listing, ...]:
    """Every car in the table, or none if it has not been fetched."""
    path = cache_root() / SERVICE / FILE_NAME
    try:
        status = path.stat()
    except OSError:
        return ()
    return _indexed(path, (_INDEX_FORMAT, status.st_size, status.st_mtime_ns))


@functools.lru_cache(maxsize=1)
def _indexed(path: Path, stamp: tuple[int, ...]) -> tuple[Listing, ...]:
    """Reading the table takes seconds, so what is needed of it is kept beside it."""
    index_path = path.with_name("index.msgpack")
    with contextlib.suppress(OSError, ValueError, msgspec.MsgspecError):
        index = msgspec.msgpack.decode(index_path.read_bytes(), type=_Index)
        if index.stamp == stamp:
            return index.listings
    try:
        listings = read_listings(path)
    except InputError as error:
        raise InputError(f"{error} Get it again with {FETCH}.") from error
    with contextlib.suppress(InputError), replacing(index_path) as scratch:  # may be read-only
        scratch.write_bytes(msgspec.msgpack.encode(_Index(stamp, listings)))
    return listings


def read_listings(path: Path) -> tuple[Listing, ...]:
    """The cars in a copy of the table."""
    try:
        listings = tuple(_listings_in(path))
    except (OSError, EOFError, KeyError, zipfile.BadZipFile, zlib.error, csv.Error) as error:
        raise InputError(f"{path} is not fueleconomy.gov's table of cars: {error}.") from error
    if not listings:
        raise InputError(f"{path} lists no cars.")
    return listings


def _listings_in(path: Path) -> Iterator[Listing]:
    with zipfile.ZipFile(path) as archive:
        member = archive.getinfo(FILE_NAME.removesuffix(".zip"))
        if member.file_size > _MAX_TABLE_BYTES:
            raise OSError("it is far too large")
        with io.TextIOWrapper(archive.open(member), "utf-8-sig", "replace", newline="") as text:
            for row in csv.DictReader(text, restval=""):
                # One bad row should not cost the rest. A missing column is a KeyError, and does.
                with contextlib.suppress(ValueError, ArithmeticError):
                    yield _listing(row)


def _listing(row: dict[str, str]) -> Listing:
    kind = _KINDS.get(row["atvType"], "bev" if row["fuelType1"] == "Electricity" else "ice")
    is_mild = kind == "hev" and _is_mild(row)
    has_plug = kind in ("phev", "bev")
    range_mi = _figure(row["range" if kind == "bev" else "rangeA"]) if has_plug else 0.0
    return Listing(
        id=int(row["id"]),
        year=int(row["year"]),
        make=_plain(row["make"]),
        model=_plain(row["model"]),
        family=_plain(row.get("baseModel", "")),
        kind="ice" if is_mild else kind,
        fuel=_FUELS.get(row["fuelType1"], "petrol"),
        is_mild=is_mild,
        size_class=row["VClass"],
        all_wheel=bool(re.search("4-Wheel|All-Wheel", row["drive"])),
        gearbox=_plain(row["trany"]),
        displacement_l=_figure(row["displ"]),
        turbo=bool(row["tCharger"] or row["sCharger"]),
        motor_kw=_motor_kw(row["evMotor"]) if has_plug else 0.0,
        battery_wall_kwh=range_mi * _figure(row["combE"]) / 100,
        fuel_l=None if kind == "bev" else _fuel_l(row),
        wall_kwh=_wall_kwh(row, kind) if has_plug else None,
    )


def _plain(text: str) -> str:
    return " ".join(filter(str.isprintable, text.split()))


def _figure(text: str) -> float:
    """The number that a cell starts with. Some hold two, such as "230/270"."""
    found = re.match(r"\d+(\.\d+)?", text)
    return float(found[0]) if found else 0.0


def _is_mild(row: dict[str, str]) -> bool:
    """Older rows do not say so. A low voltage tells, except on a gearbox built for a hybrid."""
    if re.search("Mild|eAssist", row["eng_dscr"] + row["model"]):
        return True
    return 0 < _figure(row["evMotor"]) < _MILD_BELOW_V and "variable" not in row["trany"]


def _motor_kw(text: str) -> float:
    """The sum in a text such as "48 and 87 kW 3-Phase AC (60 kW-hr battery pack)"."""
    powers = re.sub(r"\(.*?\)|\d-phase|@.*|\d+ ?V\b", "", text, flags=re.IGNORECASE)
    return sum(map(float, re.findall(r"\d+(?:\.\d+)?", powers)))


def _fuel_l(row: dict[str, str]) -> Results:
    def litres(*columns: str) -> float:
        mpg = next(filter(None, (_figure(row[column]) for column in columns)), 0.0)
        return _L_PER_100KM_AT_1_MPG / mpg

    return Results(
        litres("comb08U", "comb08"),
        _measured(litres("UCity", "city08"), litres("city08"), "fuel"),
        _measured(litres("UHighway", "highway08"), litres("highway08"), "fuel"),
    )


def _wall_kwh(row: dict[str, str], kind: Kind) -> Results:
    def lab(part: str, measured_column: str) -> float:
        fuel_kwh = _figure(row[f"{part}CD"]) * _KWH_PER_GALLON
        label = (_figure(row[f"{part}E"]) + _ENGINE_EFFICIENCY * fuel_kwh) / _KM_PER_MILE
        # A plug-in's measured figure is often missing, or mixes in fuel.
        mpge = _figure(row[measured_column]) if kind == "bev" else 0.0
        measured = 100 * _KWH_PER_GALLON / _KM_PER_MILE / mpge if mpge else label
        return _measured(measured, label, "electricity")

    label = _figure(row["combE"]) / _KM_PER_MILE
    return Results(label, lab("city", "UCity"), lab("highway", "UHighway"))


def _measured(lab: float, label: float, energy: str) -> float:
    """The lab's figure, unless the label shows it to be a slip or a stand-in."""
    least, most = _PLAUSIBLE_LAB_OVER_LABEL
    return lab if least < lab / label < most else label * _LAB_OVER_LABEL[energy]
