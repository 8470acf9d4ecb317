"""What a driver needs to follow a route: turn-by-turn directions, and a link for the phone."""
