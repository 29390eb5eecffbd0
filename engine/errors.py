"""Errors whose message is written for the analyst: one line that names the cause."""


class EurolensError(Exception):
    """Base of every error that a user can act on."""


class DataError(EurolensError):
    """Data is missing, malformed or too short."""


class SettingsError(EurolensError):
    """A setting is unknown or impossible."""


class EstimationError(EurolensError):
    """The model cannot be estimated on this data with these settings."""
