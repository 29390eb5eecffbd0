"""Any published series or estimated path, for any places."""
