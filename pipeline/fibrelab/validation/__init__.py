"""The specimen sheet's schema, and the checks of a test against EN 14651."""
