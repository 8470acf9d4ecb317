"""A route or a range as an interactive map."""
