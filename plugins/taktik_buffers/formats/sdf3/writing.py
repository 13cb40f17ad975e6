"""SDF3's XML with the chosen buffer sizes, in the file that was read or in a new one."""

import re
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from taktik import InputError
from taktik.wording import figure
from taktik_buffers.formats.sdf3.elements import only_child, parse, properties_of, tag_of
from taktik_buffers.model import Buffers, Sizing, has_lists, per_phase, rates_of

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_BEFORE_GRAPH_PROPERTIES = ("actorProperties", "channelProperties")


def sized_graph(instance: Buffers, sizing: Sizing, source: str | None) -> str:
    root = _document(instance) if source is None else parse(source)
    _enter_sizes(only_child(root, "applicationGraph"), sizing)
    indent(root)
    text = tostring(root, encoding="unicode")
    if unfit := _NOT_IN_XML.search(text):
        raise InputError(f"XML cannot hold the character {unfit[0]!a}, which is in a name")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'


def _document(instance: Buffers) -> Element:
    """The graph of an instance that came from another format."""
    kind, name = "csdf" if has_lists(instance) else "sdf", instance.name or "graph"
    root = Element("sdf3", type=kind, version="1.0")
    application = SubElement(root, "applicationGraph", name=name)
    graph = SubElement(application, kind, name=name, type=name)
    properties = SubElement(application, f"{kind}Properties")
    phases = {actor.name: count for actor, count in zip(instance.actors, rates_of(instance).phases, strict=True)}

    def listed(value: float | list[Any], actor: str) -> str:
        """The plainest form, for other tools: an entry for every phase."""
        return ",".join(list(map(figure, per_phase(value))) * (phases[actor] // len(per_phase(value))))

    actors = {actor.name: SubElement(graph, "actor", name=actor.name, type=actor.name) for actor in instance.actors}
    for actor in instance.actors:
        timed = SubElement(properties, "actorProperties", actor=actor.name)
        processor = SubElement(timed, "processor", type="processor", default="true")
        SubElement(processor, "executionTime", time=listed(actor.duration, actor.name))
    for number, channel in enumerate(instance.channels):
        for actor_name, way, rate in (channel.source, "out", channel.produce), (channel.target, "in", channel.consume):
            SubElement(actors[actor_name], "port", name=f"{way}{number}", type=way, rate=listed(rate, actor_name))
        ends = {
            "srcActor": channel.source,
            "srcPort": f"out{number}",
            "dstActor": channel.target,
            "dstPort": f"in{number}",
        }
        SubElement(graph, "channel", {"name": channel.name, **ends, "initialTokens": str(channel.tokens)})
        SubElement(
            SubElement(properties, "channelProperties", channel=channel.name), "tokenSize", sz=figure(channel.cost)
        )
    return root


def _enter_sizes(application: Element, sizing: Sizing) -> None:
    channels = {
        channel.attrib["name"]: channel for channel in only_child(application, "sdf", "csdf").findall("{*}channel")
    }
    described = properties_of(application, "channel", channels)
    for entry in sizing.channels:
        channel = channels[entry.channel]
        namespace = channel.tag.removesuffix("channel")
        if entry.tokens or "initialTokens" in channel.attrib:
            channel.set("initialTokens", str(entry.tokens))
        if entry.channel not in described:
            section = next(child for child in application if child.find("{*}actorProperties") is not None)
            described[entry.channel] = Element(f"{namespace}channelProperties", channel=entry.channel)
            # SDF3's schema wants the graph's own properties last.
            last = next(at for at in reversed(range(len(section))) if tag_of(section[at]) in _BEFORE_GRAPH_PROPERTIES)
            section.insert(last + 1, described[entry.channel])
        properties = described[entry.channel]
        # The schema requires the sizes for each way of mapping the channel too. Those in the file are kept.
        sizes = dict.fromkeys(("sz", "src", "dst", "mem"), str(entry.capacity))
        for stale in properties.findall("{*}bufferSize"):
            sizes |= stale.attrib
            properties.remove(stale)
        properties.insert(0, Element(f"{namespace}bufferSize", sizes | {"sz": str(entry.capacity)}))
