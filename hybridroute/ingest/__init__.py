"""OpenStreetMap data and elevation become a network. Only this package goes online."""
