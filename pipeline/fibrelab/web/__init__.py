"""The page for the laboratory bench, and the HTTP API."""
