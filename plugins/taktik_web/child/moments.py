"""A shop's moments as they stand in its file, and as people read them."""

from datetime import datetime
from typing import Any

import taktik
from taktik.dates import date_text
from taktik.wording import figure
from taktik_web.requests import Moment

PROBLEM = "scheduling"


def stated(shop: Any, moment: Moment | None) -> Moment | None:
    """As a date where the shop has dates, so that people can read it in the downloaded shop."""
    timescale = taktik.registry().problem(PROBLEM).timescale(shop)
    day = timescale.date(moment) if timescale and isinstance(moment, int | float) else None
    return date_text(day).replace(" ", "T") if isinstance(day, datetime) else moment


def shown(shop: Any, moment: Moment | None) -> str:
    text = stated(shop, moment)
    return text.replace("T", " ") if isinstance(text, str) else figure(text or 0)
