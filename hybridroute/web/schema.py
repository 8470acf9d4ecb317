"""What the API takes and gives, from which its OpenAPI description is made."""

from typing import Annotated, Any, get_type_hints

from pydantic import BaseModel, ConfigDict, Field, StrictBool, StrictFloat, create_model

from hybridroute.export.document import DETAIL_KEYS, TOTAL_KEYS
from hybridroute.network.places import MAX_PLACE_LENGTH
from hybridroute.physics.vehicle import Kind
from hybridroute.planning.answer.values import BaseRoute
from hybridroute.planning.request.prices import Objective

MAX_VIA = 10

Text = Annotated[str, Field(max_length=MAX_PLACE_LENGTH)]
Place = Text | tuple[StrictFloat, StrictFloat]


class _Closed(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Trip(_Closed):
    """A trip to plan. A place is an address, a name, "lat,lon" or [lat, lon]."""

    origin: Place
    destination: Place
    via: list[Place] = Field([], max_length=MAX_VIA)
    vehicle: Text = Field("prius-prime", description="A preset, from /api/vehicles.")
    charge: StrictFloat | None = Field(None, description="At the start, as a fraction.")
    arrive: StrictFloat | None = Field(None, description="The least on arrival, as a fraction.")
    max_delay: StrictFloat | None = Field(
        0.1, description="Over the fastest time, as a fraction; null for no limit."
    )
    objective: Objective = "fuel"
    round_trip: StrictBool = False
    avoid: list[Text] = Field([], description="Any of tolls, motorways, ferries and unpaved.")
    alternatives: StrictBool = False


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
