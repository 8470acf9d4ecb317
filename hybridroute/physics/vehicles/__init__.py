"""Where a Vehicle comes from: a preset, a file, a brochure, or its name in a public table."""
