"""The append-only store of batches, materials, reports and verdicts."""
