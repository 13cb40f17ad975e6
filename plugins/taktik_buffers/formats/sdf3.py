"""SDF3's XML: read as an instance, and written with the chosen buffer sizes."""

import re
from typing import Any
from xml.etree.ElementTree import Element, ParseError, SubElement, TreeBuilder, indent, tostring

import taktik
from taktik import Fault, InputError
from taktik.fields import MOST_RECORDS
from taktik.wording import figure, quoted, unknown
from taktik_buffers.model import MOST_PHASES, Buffers, Sizing, has_lists, per_phase, rates_of

_NUMBER = re.compile(r"[+-]?([0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})([eE][+-]?[0-9]{1,2})?")
_COUNT = re.compile(r"0{0,30}[1-9][0-9]{0,30}")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_BEFORE_GRAPH_PROPERTIES = ("actorProperties", "channelProperties")

PerPhase = float | list[float]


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
        application = _child(_parse(text), "applicationGraph")
        graph = _child(application, "sdf", "csdf")
        actors = [(_attribute(actor, "name", "an <actor>"), actor) for actor in graph.findall("{*}actor")]
        lists = _Lists()
        ports = {name: _ports(name, actor, lists) for name, actor in actors}
        timed = _properties(application, "actor", ports)
        channels = [_channel(channel, ports) for channel in graph.findall("{*}channel")]
        sized = _properties(application, "channel", {channel["name"]: None for channel in channels})
        for channel in channels:
            if channel["name"] in sized and (size := sized[channel["name"]].find("{*}tokenSize")) is not None:
                channel["cost"] = _number(size, "sz", f"the tokenSize of the channel {quoted(channel['name'])}")
        return {
            "name": application.get("name") or graph.get("name"),
            "actors": [{"name": name, "duration": _duration(name, timed.get(name), lists)} for name, _ in actors],
            "channels": channels,
        }

    def write(self, instance: Buffers, result: taktik.Result, source: str | None) -> str:
        root = _document(instance) if source is None else _parse(source)
        _enter_sizes(_child(root, "applicationGraph"), result.solution)
        indent(root)
        text = tostring(root, encoding="unicode")
        if unfit := _NOT_IN_XML.search(text):
            raise InputError(f"XML cannot hold the character {unfit[0]!a}, which is in a name")
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'


def _parse(text: str) -> Element:
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import DefusedXMLParser

    parser = DefusedXMLParser(target=TreeBuilder(insert_comments=True))
    try:
        parser.feed(text)
        root: Element = parser.close()
    except DefusedXmlException:
        raise InputError("XML entities are refused; write their text out, and remove the DOCTYPE") from None
    except ParseError as error:
        cause = f"this is not well-formed XML: {str(error).partition(': line')[0]}"
        raise InputError(Fault(cause, place=f"line {error.position[0]}")) from None
    if _tag(root) != "sdf3":
        raise InputError(f"the root element is {quoted(_tag(root))}, not 'sdf3'")
    return root


def _tag(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def _child(parent: Element, *tags: str) -> Element:
    found = [child for child in parent if _tag(child) in tags]
    if len(found) != 1:
        raise InputError(f"<{_tag(parent)}> must hold one <{tags[0]}>, but holds {len(found)}")
    return found[0]


def _attribute(element: Element, name: str, place: str) -> str:
    if name not in element.attrib:
        raise InputError(Fault(f"the attribute '{name}' is missing", place=place))
    return element.attrib[name]


def _number(element: Element, name: str, place: str) -> float:
    return _parsed(_attribute(element, name, place), name, place)


def _parsed(text: str, name: str, place: str) -> float:
    if not _NUMBER.fullmatch(text := text.strip()):
        raise InputError(Fault(f"the {name} {quoted(text)} is not a number", place=place))
    return int(text) if text.lstrip("+-").isdigit() else float(text)


class _Lists:
    """Reads rates and times such as 3,5 and 18*32, and counts their entries before it writes them out."""

    def __init__(self) -> None:
        self._entries = 0

    def read(self, element: Element, name: str, place: str) -> PerPhase:
        text = _attribute(element, name, place)
        if not text.strip():
            raise InputError(Fault(f"the {name} is empty; give a number, or a list with one per phase", place=place))
        parts = [self._run(part, name, place) for part in text.split(",")]
        if (phases := sum(count for count, _ in parts)) == 1:
            return parts[0][1]
        self._entries += phases
        if phases > MOST_PHASES:
            cause = f"the {name} {quoted(text)} has {phases:,} phases, more than the limit of {MOST_PHASES:,}"
            raise InputError(Fault(cause, place=place))
        if self._entries > MOST_RECORDS:
            cause = f"the lists up to here have more than the limit of {MOST_RECORDS:,} entries between them"
            raise InputError(Fault(cause, place=place))
        return [value for count, value in parts for _ in range(count)]

    def _run(self, text: str, name: str, place: str) -> tuple[int, float]:
        count, star, value = text.rpartition("*")
        if star and not _COUNT.fullmatch(count.strip()):
            cause = f"in the {name} {quoted(text.strip())}, the count before * must be a whole number from 1 up"
            raise InputError(Fault(cause, place=place))
        return int(count) if star else 1, _parsed(value, name, place)


def _ports(actor: str, element: Element, lists: _Lists) -> dict[str, tuple[str, PerPhase]]:
    ports = {}
    for port in element.findall("{*}port"):
        name = _attribute(port, "name", f"a port of the actor {quoted(actor)}")
        place = f"the port {quoted(name)} of the actor {quoted(actor)}"
        if name in ports:
            raise InputError(Fault("the name is used twice", place=place))
        ports[name] = _attribute(port, "type", place), lists.read(port, "rate", place)
    return ports


def _channel(element: Element, ports: dict[str, dict[str, tuple[str, PerPhase]]]) -> dict[str, Any]:
    name = _attribute(element, "name", "a <channel>")
    place = f"the channel {quoted(name)}"
    channel: dict[str, Any] = {"name": name}
    for end, direction, actor_key, rate_key in (("src", "out", "from", "produce"), ("dst", "in", "to", "consume")):
        actor, port = _attribute(element, f"{end}Actor", place), _attribute(element, f"{end}Port", place)
        if actor not in ports:
            raise InputError(Fault(unknown("actor", actor, ports), place=place))
        if port not in ports[actor]:
            raise InputError(
                Fault(f"the actor {quoted(actor)} has an {unknown('port', port, ports[actor])}", place=place)
            )
        if ports[actor][port][0] != direction:
            cause = f"the port {quoted(port)} of the actor {quoted(actor)} must have the type '{direction}'"
            raise InputError(Fault(cause, place=place))
        channel[actor_key], channel[rate_key] = actor, ports[actor][port][1]
    if "initialTokens" in element.attrib:
        channel["tokens"] = _number(element, "initialTokens", place)
    return channel


def _properties(application: Element, kind: str, known: dict[str, Any]) -> dict[str, Element]:
    found = {}
    for element in application.findall(f"*/{{*}}{kind}Properties"):
        name = _attribute(element, kind, f"a <{kind}Properties>")
        if name not in known:
            raise InputError(Fault(unknown(kind, name, known), place=f"<{kind}Properties>"))
        found[name] = element
    return found


def _duration(actor: str, properties: Element | None, lists: _Lists) -> PerPhase:
    place = f"the actor {quoted(actor)}"
    processors = [] if properties is None else properties.findall("{*}processor")
    defaults = [processor for processor in processors if processor.get("default", "").strip() in ("true", "1")]
    if not defaults and len(processors) > 1:
        raise InputError(Fault("none of its processors is marked default", place=place))
    time = (defaults or processors)[-1].find("{*}executionTime") if processors else None
    if time is None:
        raise InputError(Fault("no <executionTime> is given in its <actorProperties>", place=place))
    return lists.read(time, "time", place)


def _document(instance: Buffers) -> Element:
    """The graph of an instance that came from another format."""
    kind, name = "csdf" if has_lists(instance) else "sdf", instance.name or "graph"
    root = Element("sdf3", type=kind, version="1.0")
    application = SubElement(root, "applicationGraph", name=name)
    graph = SubElement(application, kind, name=name, type=name)
    properties = SubElement(application, f"{kind}Properties")
    phases = {actor.name: count for actor, count in zip(instance.actors, rates_of(instance).phases, strict=True)}

    def listed(value: float | list[Any], actor: str) -> str:
        """Other tools expect an entry for every phase, and not all of them read 18*32."""
        return ",".join(list(map(figure, per_phase(value))) * (phases[actor] // len(per_phase(value))))

    actors = {actor.name: SubElement(graph, "actor", name=actor.name, type=actor.name) for actor in instance.actors}
    for actor in instance.actors:
        timed = SubElement(properties, "actorProperties", actor=actor.name)
        processor = SubElement(timed, "processor", type="processor", default="true")
        SubElement(processor, "executionTime", time=listed(actor.duration, actor.name))
    for number, channel in enumerate(instance.channels):
        SubElement(
            actors[channel.source],
            "port",
            name=f"out{number}",
            type="out",
            rate=listed(channel.produce, channel.source),
        )
        SubElement(
            actors[channel.target], "port", name=f"in{number}", type="in", rate=listed(channel.consume, channel.target)
        )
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
    channels = {channel.attrib["name"]: channel for channel in _child(application, "sdf", "csdf").findall("{*}channel")}
    described = _properties(application, "channel", channels)
    for entry in sizing.channels:
        channel = channels[entry.channel]
        namespace = channel.tag.removesuffix("channel")
        if entry.tokens or "initialTokens" in channel.attrib:
            channel.set("initialTokens", str(entry.tokens))
        if entry.channel not in described:
            section = next(child for child in application if child.find("{*}actorProperties") is not None)
            described[entry.channel] = Element(f"{namespace}channelProperties", channel=entry.channel)
            # SDF3's schema wants the graph's own properties last.
            last = next(at for at in reversed(range(len(section))) if _tag(section[at]) in _BEFORE_GRAPH_PROPERTIES)
            section.insert(last + 1, described[entry.channel])
        properties = described[entry.channel]
        # The schema requires the sizes for each way of mapping the channel too. Those in the file are kept.
        sizes = dict.fromkeys(("sz", "src", "dst", "mem"), str(entry.capacity))
        for stale in properties.findall("{*}bufferSize"):
            sizes |= stale.attrib
            properties.remove(stale)
        properties.insert(0, Element(f"{namespace}bufferSize", sizes | {"sz": str(entry.capacity)}))
