"""A table of trips in, a table of results out: in flat memory, on many cores, and resumable."""
