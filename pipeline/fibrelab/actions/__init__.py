"""What the command, the page and the flows all do."""
