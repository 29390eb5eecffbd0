"""Downloads from the official providers. Nothing here runs unless the user asks for it."""
