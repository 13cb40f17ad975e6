"""Finds the elements of an SDF3 file, with errors that say which is missing."""

from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from taktik import Fault, InputError
from taktik.wording import quoted, unknown


def parse(text: str) -> Element:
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
    if tag_of(root) != "sdf3":
        raise InputError(f"the root element is {quoted(tag_of(root))}, not 'sdf3'")
    return root


def tag_of(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def only_child(parent: Element, *tags: str) -> Element:
    found = [child for child in parent if tag_of(child) in tags]
    if len(found) != 1:
        raise InputError(f"<{tag_of(parent)}> must hold one <{tags[0]}>, but holds {len(found)}")
    return found[0]


def attribute(element: Element, name: str, place: str) -> str:
    if name not in element.attrib:
        raise InputError(Fault(f"the attribute '{name}' is missing", place=place))
    return element.attrib[name]


def properties_of(application: Element, kind: str, known: dict[str, Any]) -> dict[str, Element]:
    found = {}
    for element in application.findall(f"*/{{*}}{kind}Properties"):
        name = attribute(element, kind, f"a <{kind}Properties>")
        if name not in known:
            raise InputError(Fault(unknown(kind, name, known), place=f"<{kind}Properties>"))
        found[name] = element
    return found
