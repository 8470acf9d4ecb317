"""A route as a map, GeoJSON, GPX or text."""
