"""The web application: who may enter, and the routes that serve files."""
