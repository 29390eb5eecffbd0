"""Pure functions from results to charts. Figures are plain Plotly dictionaries, for speed."""
