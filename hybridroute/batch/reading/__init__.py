"""A table of trips, in any format and as people save it."""
