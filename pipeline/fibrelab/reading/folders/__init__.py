"""A batch's folder: its files, its settings, its sheets and its beams."""
