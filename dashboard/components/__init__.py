"""What pages are built from: the shell, the chart card, controls, and the model page."""
