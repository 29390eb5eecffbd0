"""Charts of the inflation-output tradeoff."""
