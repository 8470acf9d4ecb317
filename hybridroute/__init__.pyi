from .errors import HybridRouteError as HybridRouteError
from .errors import InputError as InputError
from .errors import NoRouteError as NoRouteError
from .errors import ServiceError as ServiceError
from .ingest.build import build_network as build_network
from .ingest.online.services import Services as Services
from .network.model import Network as Network
from .network.model import load_network as load_network
from .physics.vehicle import Vehicle as Vehicle
from .physics.vehicles.loading import load_vehicle as load_vehicle
from .planning.request.prices import Prices as Prices
from .planning.request.trip import Stop as Stop
from .route import Range as Range
from .route import Route as Route
from .router import Router as Router
from .solver import Solution as Solution
from .solver import solve as solve

__version__: str
