"""Prefect flows around fibrelab."""
