"""Buffers in spreadsheets: a sheet of actors and a sheet of channels."""

from collections.abc import Mapping, Sequence
from typing import Any

from taktik.tables import Column, Layout, Row, Sheet, Written
from taktik_buffers.model import Buffers

_ACTOR = (
    Column("name", aliases=["actor", "actor name", "station", "workshop", "process", "id"]),
    Column("duration", "time", aliases=["time", "execution time", "processing time", "cycle time"]),
)
_CHANNEL = (
    Column("name", aliases=["channel", "channel name", "buffer", "id"]),
    Column("from", aliases=["source", "src", "producer"]),
    Column("to", aliases=["target", "dst", "destination", "consumer"]),
    Column("produce", "number", aliases=["produces", "produced", "production", "production rate"]),
    Column("consume", "number", aliases=["consumes", "consumed", "consumption", "consumption rate"]),
    Column("tokens", "number", required=False, words=["free"], aliases=["initial tokens", "initial stock", "delay"]),
    Column("cost", "number", required=False, aliases=["token size", "slot cost", "price"]),
)


class TwoSheets(Layout):
    sheets = (Sheet("actors", _ACTOR), Sheet("channels", _CHANNEL))
    settings = (Column("period", "time", required=False), Column("free_tokens", "flag", required=False))

    def read(self, sheets: Mapping[str, Sequence[Row]], settings: Mapping[str, Any]) -> dict[str, Any]:
        return {
            sheet.name: [row.filled(*(column.name for column in sheet.columns)) for row in sheets[sheet.name]]
            for sheet in self.sheets
        }

    def write(self, instance: Buffers) -> Written:
        return Written(
            {
                "actors": [actor.model_dump() for actor in instance.actors],
                "channels": [channel.model_dump() for channel in instance.channels],
            },
            instance.model_dump(include={"period", "free_tokens"}, exclude_defaults=True),
        )
