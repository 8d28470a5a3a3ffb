"""From bytes to tables to channels; batch.toml and the specimen sheet."""
