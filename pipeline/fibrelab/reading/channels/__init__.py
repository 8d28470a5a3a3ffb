"""From a table to one beam's record in N, mm and s."""
