"""What a source of roads delivers."""

from dataclasses import dataclass

import shapely

from hybridroute.ingest.osm.extract import Extract


@dataclass(frozen=True)
class Download:
    """The roads of an area, fresh or from the cache."""

    extract: Extract
    covered: shapely.Geometry  # the part of the area in which no road is missing
    fetched_at: float  # when its oldest part came from the server, in seconds since 1970
