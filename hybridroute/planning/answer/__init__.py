"""Stage 5: what the caller gets: totals, baselines, the plan and warnings."""
