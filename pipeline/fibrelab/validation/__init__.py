"""The schemas of the tables that people type, and the plausibility of a test."""
