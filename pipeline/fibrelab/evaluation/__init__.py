"""The stages in order: record, beam, series, batch. Nothing is written here."""
