"""Charts of the monetary stance."""
