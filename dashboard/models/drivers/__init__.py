"""Charts of the common shocks and of what they do."""
