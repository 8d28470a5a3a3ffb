"""Simulated records and batches, for a first try, the tests and the benchmarks."""
