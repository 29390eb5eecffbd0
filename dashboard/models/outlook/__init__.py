"""The Outlook page: what growth to expect, and who is hurt most if confidence collapses."""
