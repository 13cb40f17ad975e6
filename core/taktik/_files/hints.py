"""What a user can say to settle a doubt about a file."""

from typing import NamedTuple

from taktik.dates import Timescale


class Hints(NamedTuple):
    encoding: str | None = None
    decimal: str | None = None
    time_unit: str | None = None
    sheet: str | None = None
    timescale: Timescale | None = None
    """With it, a date may stand in place of a number."""
