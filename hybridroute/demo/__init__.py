"""An invented alpine region, generated from a seed and sent through the real build."""
