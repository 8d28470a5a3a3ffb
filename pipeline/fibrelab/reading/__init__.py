"""From bytes to tables, from tables to records, and from a folder to a batch."""
