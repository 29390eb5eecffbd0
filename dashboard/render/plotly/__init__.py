"""A chart as a Plotly figure.

Figures are plain dictionaries, because Plotly's validation would take much of a slider's 150 ms.
"""
