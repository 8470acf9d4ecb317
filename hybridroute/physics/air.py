"""Constants of gravity, inertia and air."""

GRAVITY_MPS2 = 9.81
ROTATING_MASS_FACTOR = 1.03  # wheels and shafts add to the inertia
LAB_DENSITY_KG_PER_M3 = 1.2
