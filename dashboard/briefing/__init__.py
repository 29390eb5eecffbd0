"""Briefings: kept figures, and the PowerPoint, HTML and Excel files made of them."""
