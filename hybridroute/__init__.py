"""The route and the battery use that together burn the least fuel in a hybrid car."""

from hybridroute.errors import HybridRouteError, InputError, NoRouteError, ServiceError

__all__ = ["HybridRouteError", "InputError", "NoRouteError", "ServiceError"]
