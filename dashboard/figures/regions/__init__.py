"""Charts of regional synchronisation."""
