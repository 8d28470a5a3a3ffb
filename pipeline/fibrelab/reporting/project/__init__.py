"""The quality-assurance report of a project."""
