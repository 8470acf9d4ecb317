"""A trip, a network and a vehicle become a solver problem, and its answer a route."""
