"""Alembic's environment. Revisions are numbered 0001, 0002 and so on, and only go forward."""
