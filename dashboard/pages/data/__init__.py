"""The Data page: what the models stand on, and the ways to update it."""

from dashboard.pages.data.page import DataPage

__all__ = ["DataPage"]
