"""A chart as Office draws it: native charts, shaded tables and shapes, for all three programs."""
