"""Frozen records that the stages pass on. Arrays are in N, mm and s; every other name carries its unit."""
