"""Reading OpenStreetMap data from files and from osmnx graphs."""
