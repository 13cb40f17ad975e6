"""SDF3's XML: read as an instance, and written with the chosen buffer sizes."""

import re
from typing import Any

import taktik
from taktik_buffers.formats.sdf3.reading import read_graph
from taktik_buffers.formats.sdf3.writing import sized_graph
from taktik_buffers.model import Buffers


class Sdf3(taktik.Format):
    """SDF3 XML. The last processor marked default gives the time, and `tokenSize` the cost."""

    name = "sdf3"
    problem = "buffers"
    suffix = ".xml"

    def likelihood(self, text: str) -> int:
        if not text[:1000].lstrip().startswith("<"):
            return 0
        return 2 if re.search(r"<(!DOCTYPE\s+)?sdf3\b", text[:100_000]) else 1 if "<?xml" in text[:1000] else 0

    def read(self, text: str) -> dict[str, Any]:
        return read_graph(text)

    def write(self, instance: Buffers, result: taktik.Result, source: str | None) -> str:
        return sized_graph(instance, result.solution, source)
