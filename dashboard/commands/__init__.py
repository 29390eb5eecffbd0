"""One module for each command of `eurolens`."""
