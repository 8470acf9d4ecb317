"""What the API takes and gives, from which its OpenAPI description is made."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, StrictBool, StrictFloat

from hybridroute.network.places import MAX_PLACE_LENGTH
from hybridroute.physics.vehicle import Kind
from hybridroute.planning.journey import Baselines, DriverPlan, Objective, Segment, Visit, Waypoint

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


class Route(_Closed):
    """The document that `hybridroute route --json` prints."""

    origin: Waypoint
    destination: Waypoint
    via: list[Visit]
    vehicle: str
    objective: Objective
    distance_m: float
    duration_s: float
    ascent_m: float
    descent_m: float
    fuel_l: float
    battery_kwh: float
    charge_start: float
    charge_end: float
    cost: float
    currency: str
    co2_kg: float
    gap: float
    baselines: Baselines
    warnings: list[str]
    plan: DriverPlan
    segments: list[Segment]
    alternatives: list["Route"]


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
