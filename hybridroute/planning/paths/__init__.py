"""Stage 3: the best path through the corridor, with its proof."""
