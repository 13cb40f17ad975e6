"""The calls that the server answers. Those under /api are for programs, and those under /page for its own page."""
