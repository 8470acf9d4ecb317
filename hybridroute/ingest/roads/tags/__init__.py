"""What OSM's tags mean for a car."""
