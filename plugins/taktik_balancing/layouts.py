"""Balancing in spreadsheets: a row an item."""

from collections.abc import Mapping, Sequence
from typing import Any

from taktik.tables import Column, Layout, Row, Sheet, Written
from taktik_balancing.model import Balancing


class Items(Layout):
    sheets = (
        Sheet(
            "items",
            (
                Column("item", aliases=["item name", "item id", "name", "id", "article", "sku", "part", "product"]),
                Column("size", "time", aliases=["weight", "load", "length", "volume", "duration", "time", "minutes"]),
                Column("count", "number", required=False, aliases=["quantity", "qty", "pieces", "copies", "number"]),
            ),
        ),
    )
    settings = (Column("machines", "number"),)

    def read(self, sheets: Mapping[str, Sequence[Row]], settings: Mapping[str, Any]) -> dict[str, Any]:
        return {"items": [{"name": row["item"], **row.filled("size", "count")} for row in sheets["items"]]}

    def write(self, instance: Balancing) -> Written:
        rows = [{"item": item.name, "size": item.size, "count": item.count} for item in instance.items]
        return Written({"items": rows}, {"machines": instance.machines})
