"""The charts of the Growth page."""
