"""Balancing in spreadsheets: a row an item."""

from collections.abc import Mapping, Sequence
from typing import Any

from taktik.tables import Column, Layout, Row, Sheet, Written
from taktik_balancing.model import Balancing

_ITEMS = [("catalogue", 5, 2), ("manual", 4, 2), ("brochure", 3, 3)]
_EXAMPLE = {"machines": 3, "items": [{"name": name, "size": size, "count": count} for name, size, count in _ITEMS]}


class Items(Layout):
    sheets = (
        Sheet(
            "items",
            (
                Column(
                    "item",
                    aliases=["item name", "item id", "name", "id", "article", "sku", "part", "product"],
                    help="The name of the item.",
                    translations=["artikel", "teil", "produkt", "produit", "articulo", "producto"],
                ),
                Column(
                    "size",
                    "time",
                    aliases=[
                        "weight",
                        "load",
                        "length",
                        "volume",
                        "duration",
                        "time",
                        "processing time",
                        "run time",
                        "minutes",
                    ],
                    help="Its size, weight or duration.",
                    translations=[
                        "grosse",
                        "gewicht",
                        "taille",
                        "poids",
                        "tamano",
                        "peso",
                        "dauer",
                        "duree",
                        "duracion",
                    ],
                ),
                Column(
                    "count",
                    "number",
                    required=False,
                    aliases=["quantity", "qty", "pieces", "copies", "number"],
                    help="How many there are of it; 1 by default.",
                    translations=["menge", "stuckzahl", "quantite", "cantidad"],
                ),
            ),
            help="A row for each item that is to be put on a machine.",
        ),
    )
    settings = (Column("machines", "number", help="The number of identical machines."),)
    example = _EXAMPLE

    def read(self, sheets: Mapping[str, Sequence[Row]], settings: Mapping[str, Any]) -> dict[str, Any]:
        return {"items": [{"name": row["item"], **row.filled("size", "count")} for row in sheets["items"]]}

    def write(self, instance: Balancing) -> Written:
        rows = [{"item": item.name, "size": item.size, "count": item.count} for item in instance.items]
        return Written({"items": rows}, {"machines": instance.machines})
