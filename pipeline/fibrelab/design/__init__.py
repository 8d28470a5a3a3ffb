"""Member checks."""
