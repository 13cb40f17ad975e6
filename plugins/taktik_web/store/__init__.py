"""The desk's work on disk: one SQLite file."""
