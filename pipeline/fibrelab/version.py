"""The program's version, which every result and report carries."""

VERSION = "1.1.0"
