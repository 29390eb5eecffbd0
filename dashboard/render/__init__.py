"""A chart as a Plotly figure, a table in words, a picture or a file."""
