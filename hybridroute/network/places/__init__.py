"""From a place as people give it to a point on a road."""
