"""Types of heavy libraries, for annotations. Each is imported only when it is looked up.

With `"foreign.GeoDataFrame"`, start-up stays short and `typing.get_type_hints` still works.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from folium import Map as Map
    from geopandas import GeoDataFrame as GeoDataFrame
    from geopandas import GeoSeries as GeoSeries
    from matplotlib.axes import Axes as Axes
    from networkx import MultiDiGraph as MultiDiGraph
    from shapely import Geometry as Geometry
else:
    _HOMES = {
        "Map": "folium",
        "GeoDataFrame": "geopandas",
        "GeoSeries": "geopandas",
        "Axes": "matplotlib.axes",
        "MultiDiGraph": "networkx",
        "Geometry": "shapely",
    }

    def __getattr__(name: str) -> type:
        if name not in _HOMES:
            raise AttributeError(name)
        return getattr(importlib.import_module(_HOMES[name]), name)
