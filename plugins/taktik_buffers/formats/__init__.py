"""Layouts of files that hold dataflow graphs."""
