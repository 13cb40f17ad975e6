"""What the machines' work costs."""

from fractions import Fraction
from typing import Any

from taktik.dates import SECONDS_IN
from taktik.exact import plain
from taktik.sheets import TABLE, Book
from taktik.wording import quoted
from taktik_scheduling.tables.building.plant import Plant


def rates_of(book: Book, plant: Plant) -> Any:
    """For each unit of the shop's time. The setting `rates` holds for the machines without a cell of their own."""
    common, rows = book.settings.get("rates"), plant.stated("hourly_cost")
    if not rows:
        return common
    unit = book.scale.unit or "minutes"
    seconds = SECONDS_IN.get(unit, 7 * SECONDS_IN["days"])
    rates = dict.fromkeys(plant.machines, common) if isinstance(common, int | float) else {}
    for name, row in rows.items():
        field, cost = row[TABLE]["hourly_cost"], row["hourly_cost"]
        rate = Fraction(str(cost)) * seconds / SECONDS_IN.get(field.unit, SECONDS_IN["hours"])
        rates[name] = plain(round(rate, 6))
        if book.scale.unit is None:
            book.warn(
                f"the times state no unit, and count as minutes for {quoted(field.header)}; --time-unit changes that"
            )
    return rates | (common if isinstance(common, dict) else {})
