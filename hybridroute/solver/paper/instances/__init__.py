"""An instance, how it is read, and which paths on it are feasible."""
