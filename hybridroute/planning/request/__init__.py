"""Stage 1: what a caller asks for, checked and with the defaults filled in."""
