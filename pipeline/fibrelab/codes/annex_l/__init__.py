"""Annex L of the second-generation EN 1992-1-1, from its drafts of 2018 and 2022."""
