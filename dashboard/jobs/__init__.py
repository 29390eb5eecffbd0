"""Estimations in the background: one queue, one process a run."""
