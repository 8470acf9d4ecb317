"""Stage 2: the roads that the trip can use, and what each takes from this car."""
