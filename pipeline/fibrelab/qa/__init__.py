"""Sampling plans and conformity of pours, by execution class."""
