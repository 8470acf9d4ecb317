"""Stage 4: how the battery is used along a path: ideally, as usual, or by buttons."""
