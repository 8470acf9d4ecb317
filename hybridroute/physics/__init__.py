"""A vehicle and a stretch of road give a fuel/battery curve. It knows no graph."""
