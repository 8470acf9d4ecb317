"""The route and the battery use that together burn the least fuel in a hybrid car.

The names in `__init__.pyi` are the public API, which docs/api.md describes. All else is private.
Each is imported when first used, so that a program pays only for what it needs.
"""

import lazy_loader

__version__ = "1.0.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
