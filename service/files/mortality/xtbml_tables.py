"""The tables in an XTbML document, the format of the Society of Actuaries' collection."""

import io
import math
from dataclasses import dataclass
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from service.core.errors import UnreadableError
from service.files.cells.sheets import quoted
from service.files.limits import MAX_XML_ELEMENTS, too_large


@dataclass(frozen=True)
class XmlTable:
    """`axes` are in lower case, the outermost first. An axis with a single value is left out."""

    number: int
    description: str
    axes: tuple[str, ...]
    element: Element

    @property
    def per(self) -> float:
        """The values were multiplied by ten to the power of the scaling factor."""
        factor = _number(text_at(self.element, "MetaData/ScalingFactor") or "0", "ScalingFactor")
        if factor not in range(10):
            raise UnreadableError(f"ScalingFactor is {factor:g}, not a whole number from 0 to 9")
        return float(10**factor)

    def values(self) -> dict[tuple[int, ...], float]:
        """By place on each axis; NaN where the element is empty."""
        found: dict[tuple[int, ...], float] = {}
        for outer in self.element.iterfind("Values/Axis"):
            start = (_place(outer),) if outer.get("t") is not None else ()
            for value in outer.iter("Y"):
                key = (*start, _place(value))
                label = f"the value at {', '.join(map(str, key))}"
                if key in found:
                    raise UnreadableError(f"table {self.number} gives {label} twice")
                text = (value.text or "").strip()
                found[key] = _number(text, label) if text else math.nan
        varying = [axis for axis in (0, 1) if len({key[axis:][:1] for key in found}) > 1]
        if len(self.axes) == 1 and all(len(key) == 2 for key in found) and len(varying) == 1:
            found = {(key[varying[0]],): value for key, value in found.items()}
        if not found or any(len(key) != len(self.axes) for key in found):
            raise UnreadableError(f"the values of table {self.number} do not match its axes")
        return found


def parse_document(text: str) -> Element:
    try:
        events = iterparse(io.StringIO(text.lstrip()), events=("start",), forbid_dtd=True)
        elements: list[Element] = []
        for _, element in events:
            element.tag = element.tag.rpartition("}")[2]
            elements.append(element)
            if len(elements) > MAX_XML_ELEMENTS:
                raise too_large(f"the XML has more than the limit of {MAX_XML_ELEMENTS:,} elements")
    except DefusedXmlException:
        raise UnreadableError("the XML has a DTD or entities, which are not allowed") from None
    except (ParseError, ValueError) as error:
        raise UnreadableError(f"not valid XML: {error}") from None
    if elements[0].tag != "XTbML":
        raise UnreadableError(f"the XML is {quoted(elements[0].tag)}, not XTbML")
    return elements[0]


def tables_of(document: Element) -> list[XmlTable]:
    tables = []
    for number, element in enumerate(document.iterfind("Table"), start=1):
        axes = tuple(
            text_at(axis, "AxisName").lower()
            for axis in element.iterfind("MetaData/AxisDef")
            if not text_at(axis, "MinScaleValue") == text_at(axis, "MaxScaleValue") != ""
        )
        tables.append(
            XmlTable(number, text_at(element, "MetaData/TableDescription"), axes, element)
        )
    return tables


def text_at(element: Element, path: str) -> str:
    return " ".join(element.findtext(path, "").split())


def _place(element: Element) -> int:
    place = _number(element.get("t", ""), "the place on an axis")
    if not place.is_integer() or not 0 <= place < 10_000:
        raise UnreadableError(f"{place:g} is not a whole age or year")
    return int(place)


def _number(text: str, what: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise UnreadableError(f"{what} is {quoted(text)}, which is not a number")
