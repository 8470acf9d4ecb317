"""A journey as a map, GeoJSON, GPX or text."""
