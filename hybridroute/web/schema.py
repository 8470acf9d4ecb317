"""What the API takes and gives, from which its OpenAPI description is made."""

from typing import Annotated, Any, get_type_hints

from pydantic import (
    BaseModel,
    ConfigDict,
    Discriminator,
    Field,
    StrictBool,
    StrictFloat,
    StrictInt,
    Tag,
    create_model,
)

from hybridroute.export.document import DETAIL_KEYS, TOTAL_KEYS
from hybridroute.export.units import UnitSystem
from hybridroute.network.places.locate import MAX_PLACE_LENGTH
from hybridroute.physics.vehicle import Kind
from hybridroute.planning.answer.values import BaseRoute
from hybridroute.planning.request import prices
from hybridroute.planning.request.checks import MIN_GAIN_ML
from hybridroute.planning.request.prices import Objective

MAX_VIA = 10

Text = Annotated[str, Field(max_length=MAX_PLACE_LENGTH)]
Place = Text | tuple[StrictFloat, StrictFloat]


class _Closed(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Stop(_Closed):
    """A stop with a plug: up to `plug_kwh`, or `plug_kw` for `plug_minutes`, at the wall."""

    place: Place
    plug_kwh: StrictFloat | None = None
    plug_kw: StrictFloat | None = None
    plug_minutes: StrictFloat | None = None
    price_per_kwh: StrictFloat | None = Field(default=None, description="Else the price at home.")


# With the choice made first, an error speaks only of what was meant.
_PlaceOrStop = Annotated[
    Annotated[Place, Tag("Place")] | Annotated[Stop, Tag("Stop")],
    Discriminator(lambda value: "Stop" if isinstance(value, dict | Stop) else "Place"),
]


class Prices(_Closed):
    """What fuel and electricity cost. Electricity is measured at the wall."""

    fuel_per_l: StrictFloat = prices.Prices.fuel_per_l
    electricity_per_kwh: StrictFloat = prices.Prices.electricity_per_kwh
    grid_g_per_kwh: StrictFloat = prices.Prices.grid_g_per_kwh
    currency: Text = prices.Prices.currency


class Trip(_Closed):
    """A trip to plan. A place is an address, a name, a map's link, "lat,lon" or [lat, lon]."""

    origin: Place
    destination: _PlaceOrStop = Field(description="It can have a plug on a round trip.")
    via: list[_PlaceOrStop] = Field(default=[], max_length=MAX_VIA)
    vehicle: Text = Field(default="prius-prime", description="A car's name; see /api/vehicles.")
    charge: StrictFloat | None = Field(default=None, description="At the start, as a fraction.")
    arrive: StrictFloat | None = Field(
        default=None, description="The least on arrival, as a fraction."
    )
    max_delay: StrictFloat | None = Field(
        default=0.1, description="Over the fastest time, as a fraction; null for no limit."
    )
    objective: Objective = "fuel"
    round_trip: StrictBool = False
    avoid: list[Text] = Field(
        default=[], description="Any of tolls, motorways, ferries and unpaved."
    )
    alternatives: StrictBool = False
    ease_off: StrictBool = Field(default=False, description="Also choose a top speed.")
    min_cruise_kmh: StrictFloat = Field(default=90, description="The lowest such speed.")
    units: UnitSystem = Field(default="metric", description="With us, that speed is in whole mph.")
    min_gain_ml: StrictFloat = Field(
        default=MIN_GAIN_ML, description="What a turn or a press must save."
    )
    max_changes: StrictInt = Field(default=6, description="The most changes of mode in the plan.")
    min_gap_m: StrictFloat = Field(default=1000, description="Between two such changes.")
    depart: Text | None = Field(default=None, description="Local time, as 2027-01-15T07:30.")
    zones: dict[str, Any] | None = Field(
        default=None, description="GeoJSON of polygons in which the engine stays off."
    )
    temperature_c: StrictFloat | None = Field(default=None, description="Outside; null for mild.")
    load_kg: StrictFloat = Field(default=0, description="Carried besides the driver.")
    max_speed_kmh: StrictFloat | None = Field(default=None, description="Never drive faster.")
    prices: Prices = Prices()


def _route_fields() -> dict[str, Any]:
    """The document's keys, with the types of the attributes that they come from."""
    types = get_type_hints(BaseRoute) | {"vehicle": str, "alternatives": "list[Route]"}
    types |= {key: get_type_hints(getattr(BaseRoute, key).fget)["return"] for key in DETAIL_KEYS}
    return {key: (types[key], ...) for key in (*TOTAL_KEYS, *DETAIL_KEYS, "alternatives")}


Route = create_model(
    "Route",
    __base__=_Closed,
    __doc__="The document that `hybridroute route --json` prints.",
    **_route_fields(),
)


class Suggestion(_Closed):
    """A place in the network. Its label, given as a place, finds it again."""

    label: str
    lat: float
    lon: float


class Preset(_Closed):
    """A car. `preset` is what a trip's `vehicle` takes."""

    preset: str
    name: str
    kind: Kind


class Problem(_Closed):
    """Why a request failed, and what to try."""

    detail: str
