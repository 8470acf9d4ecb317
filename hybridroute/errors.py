"""The errors that hybridroute raises on purpose. Each message names the cause and what to try."""


class HybridRouteError(Exception):
    """Base of every error below."""


class InputError(HybridRouteError):
    """A file, place or option cannot be used. The command line exits with status 2."""


class NoRouteError(HybridRouteError):
    """The input is sound, but no route meets it. The command line exits with status 3."""


class ServiceError(HybridRouteError):
    """An outside service failed. The command line exits with status 4."""
