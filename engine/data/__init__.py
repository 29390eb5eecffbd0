"""The data folder, its catalogue, and what fills it."""
