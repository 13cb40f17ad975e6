"""The smallest buffers that keep a dataflow graph or an assembly line at full speed."""

from taktik_buffers.model import Actor, Buffers, Channel, SizedChannel, Sizing

__all__ = ["Actor", "Buffers", "Channel", "SizedChannel", "Sizing"]
