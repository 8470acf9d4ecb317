"""The paper's problem on plain arrays. It knows no roads and no cars.

The names in `__init__.pyi` are the results of Schwan and Strehler, "Energy-efficient Routing of
Hybrid Vehicles"; docs/paper.md maps one to the other. They load on first use, because routing needs
only the search underneath them.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
