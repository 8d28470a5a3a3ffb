"""From EN 14651 records to a classified material."""
