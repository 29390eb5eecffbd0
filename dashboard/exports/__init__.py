"""A chart as a file: a picture, CSV or Excel."""
