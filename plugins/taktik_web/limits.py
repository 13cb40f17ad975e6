"""What the server takes on. The manual and the OpenAPI description state these."""

LARGEST_REQUEST = 32 * 2**20
LARGEST_UPLOAD = 20 * 2**20
"""All files together. In a request they take a third more."""
MOST_FILES = 30
LONGEST_TIME_LIMIT = 600
MOST_WORKERS = 64

SOLVES_AT_ONCE = 2
MOST_WAITING_SOLVES = 8
FILE_JOBS_AT_ONCE = 2
MOST_WAITING_FILE_JOBS = 30

SECONDS_FOR_A_FILE = 120
SECONDS_PAST_THE_LIMIT = 180
"""Compiling, reading and drawing are not charged to a solve's limit."""
SECONDS_TO_STOP = 20

KEPT_RUNS = 50

MOST_PLANTS = 200
MOST_TASKS = 50_000
MOST_EDITS = 5_000
"""In one call."""
MOST_UPLOADS = 100
"""Sets of files that are open, and have not become a plant."""
LONGEST_NAME = 200
