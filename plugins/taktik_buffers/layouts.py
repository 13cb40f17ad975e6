"""Buffers in spreadsheets: a sheet of actors and a sheet of channels."""

from collections.abc import Mapping, Sequence
from typing import Any

from taktik.tables import Column, Layout, Row, Sheet, Written
from taktik_buffers.model import Actor, Buffers, Channel
from taktik_buffers.phrases import runs

_ACTOR = (
    Column(
        "name",
        aliases=["actor", "actor name", "station", "workshop", "process", "id"],
        help="The name of the actor.",
        translations=["akteur", "acteur"],
    ),
    Column(
        "duration",
        "time",
        aliases=["time", "execution time", "processing time", "cycle time"],
        help="How long one firing takes. For an actor with phases, a list such as 3; 1.",
        may_be_list=True,
        translations=["dauer", "duree", "duracion"],
    ),
)
_CHANNEL = (
    Column(
        "name",
        aliases=["channel", "channel name", "buffer", "id"],
        help="The name of the channel.",
        translations=["kanal", "puffer", "canal"],
    ),
    Column(
        "from",
        aliases=["source", "src", "producer"],
        help="The actor that writes to it.",
        translations=["von", "quelle", "origine", "origen", "desde"],
    ),
    Column(
        "to",
        aliases=["target", "dst", "destination", "consumer"],
        help="The actor that reads from it.",
        translations=["nach", "ziel", "vers", "destino", "hasta"],
    ),
    Column(
        "produce",
        "count",
        aliases=["produces", "produced", "production", "production rate"],
        help="The tokens that one firing writes, or a list with an entry per phase.",
        may_be_list=True,
        translations=["erzeugt", "produktion", "produit", "produccion"],
    ),
    Column(
        "consume",
        "count",
        aliases=["consumes", "consumed", "consumption", "consumption rate"],
        help="The tokens that one firing reads, or a list with an entry per phase.",
        may_be_list=True,
        translations=["verbraucht", "verbrauch", "consomme", "consommation", "consumo"],
    ),
    Column(
        "tokens",
        "number",
        required=False,
        words=["free"],
        aliases=["initial tokens", "initial stock", "delay"],
        help="The tokens in it at first, or the word free to have them chosen.",
        translations=["marken", "jetons", "fichas"],
    ),
    Column(
        "cost",
        "number",
        required=False,
        aliases=["token size", "slot cost", "price"],
        help="The price of room for one token; 1 by default.",
        translations=["kosten", "cout", "coste", "costo"],
    ),
)
_EXAMPLE = {
    "actors": [{"name": "sampler", "duration": 2}, {"name": "filter", "duration": 5}, {"name": "fft", "duration": 14}],
    "channels": [
        {"name": "samples", "from": "sampler", "to": "filter", "produce": 1, "consume": 3},
        {"name": "filtered", "from": "filter", "to": "fft", "produce": 2, "consume": 8, "cost": 4},
    ],
}


class TwoSheets(Layout):
    sheets = (
        Sheet("actors", _ACTOR, help="A row for each actor."),
        Sheet("channels", _CHANNEL, help="A row for each channel."),
    )
    settings = (
        Column(
            "period",
            "time",
            required=False,
            help="The longest allowed time for an iteration; by default the shortest possible.",
        ),
        Column(
            "free_tokens", "flag", required=False, help="Write yes to have the initial tokens of all channels chosen."
        ),
    )
    example = _EXAMPLE

    def read(self, sheets: Mapping[str, Sequence[Row]], settings: Mapping[str, Any]) -> dict[str, Any]:
        return {
            sheet.name: [row.filled(*(column.name for column in sheet.columns)) for row in sheets[sheet.name]]
            for sheet in self.sheets
        }

    def write(self, instance: Buffers) -> Written:
        return Written(
            {
                "actors": [_cells(actor) for actor in instance.actors],
                "channels": [_cells(channel) for channel in instance.channels],
            },
            instance.model_dump(include={"period", "free_tokens"}, exclude_defaults=True),
        )


def _cells(record: Actor | Channel) -> dict[str, Any]:
    fields = record.model_dump().items()
    return {key: "; ".join(runs(value, str)) if isinstance(value, list) else value for key, value in fields}
