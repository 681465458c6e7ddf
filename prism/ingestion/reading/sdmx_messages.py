"""SDMX's data messages in XML (1.0 to 3.0) and JSON, as the table that SDMX-CSV would give."""

import codecs
import io
import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import IO, Any, NamedTuple
from xml.parsers import expat

from prism import limits
from prism.errors import DataError
from prism.ingestion.reading.cells import Cell, Row, Sheet

Codes = dict[str, str]

_ROOT = re.compile(rb"<(\w+:)?((Generic|StructureSpecific|Compact)\w*Data|MessageGroup)[\s>]")
_TIME, _VALUE = "TIME_PERIOD", "OBS_VALUE"
_VALIDITY = {"action": "ACTION", "validFromDate": "VALID_FROM", "validToDate": "VALID_TO"}
_VALIDITY |= {"validFrom": "VALID_FROM", "validTo": "VALID_TO"}
_KEPT = ("UNIT", "UNIT_MEASURE", "UNIT_MULT", "POWERCODE", "BASE_PER", "ACTION", "VALID_FROM", "VALID_TO")
# A structure-specific message does not say which of its codes are dimensions.
_ATTRIBUTE = re.compile(
    r"(OBS|TITLE|SOURCE|COMMENT|PUBL|BASE|CONF|COMPIL|DISS|UNIT_INDEX|LAST_UPDATE|TIME_PER_).*|UNIT_MULT"
    r"|POWERCODE|SCALE|TIME_FORMAT|DECIMALS|COLLECTION|AVAILABILITY|COVERAGE|BREAKS|xmlns|.*:.*"
)
_NO_VALUE = ("ND", "NA", "NC")  # the Federal Reserve Board writes -9999 beside these


class NoPeriodsError(DataError):
    """A message that is whole, but is a cross-section."""


class Observation(NamedTuple):
    codes: Codes  # its dimensions in order, its period and its value
    attributes: Codes

    @property
    def period(self) -> str:
        return self.codes.get(_TIME) or self.codes.get("TIME", "")

    @property
    def value(self) -> str:
        is_absent = (self.attributes | self.codes).get("OBS_STATUS") in _NO_VALUE
        return "" if is_absent else self.codes.get(_VALUE, "")


def is_sdmx(content: bytes) -> bool:
    top = content[:4000].removeprefix(codecs.BOM_UTF8).lstrip()
    return b'"dataSets"' in content if top.startswith(b"{") else top[:1] == b"<" and bool(_ROOT.search(top))


def read_sdmx(content: bytes, label: str) -> Sheet:
    if content[:4000].removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"<"):
        return as_sheet(read_xml(io.BytesIO(content), label), label)
    try:
        return as_sheet(_read_json(json.loads(content)), label)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise DataError(f"{label} is not whole SDMX-JSON: it may be cut short. Download it again.") from None


def as_sheet(observations: Iterable[Observation], label: str) -> Sheet:
    """Rows are numbered by observation."""
    found, is_code = [], dict[str, bool]()
    for one in observations:
        found.append(one)
        limits.check_cells(len(found) * len(one.codes), label)
        for name, code in one.codes.items():
            is_code[name] = is_code.get(name, True) and " " not in code
    if not found:
        raise DataError(f"{label} has no observations. Check the key and the dates that were asked for.")
    if not any(one.period for one in found):
        raise NoPeriodsError(f"{label} has no dimension of time, so no series. Choose a dataflow with one.")
    dimensions = [name for name in is_code if is_code[name] and not _ATTRIBUTE.fullmatch(name)]
    dimensions = [name for name in dimensions if name not in (_TIME, "TIME")]
    if "SERIES_NAME" in dimensions:
        dimensions = ["SERIES_NAME"]
    kept = [name for name in _KEPT if name not in dimensions]
    rows = [Row(0, [*dimensions, _TIME, _VALUE, *kept])]
    for number, one in enumerate(found, start=1):
        before = [one.codes.get(name, "") for name in dimensions]
        after = [one.attributes.get(name) or one.codes.get(name, "") for name in kept]
        rows.append(Row(number, [*before, one.period, _number(one.value), *after]))
    return Sheet(label, rows)


def read_xml(
    stream: IO[bytes], label: str, wanted: Callable[[Codes], bool] = lambda series: True
) -> Iterator[Observation]:
    """As a stream, since a release's file can hold a million observations of which few are `wanted`."""
    message, parser = _Message(wanted), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = message.start, message.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = message.text, _refuse_entities
    try:
        while chunk := stream.read(limits.MEGABYTE):
            parser.Parse(chunk)
            yield from message.finished
            message.finished.clear()
        parser.Parse(b"", True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise DataError(f"{label} is not whole SDMX-XML ({error}). Download it again.") from None
    yield from message.finished


def _refuse_entities(*_: object) -> None:
    raise ValueError("it declares entities")


class _Message:
    """Generic messages have an element for each code, and structure-specific ones an XML attribute."""

    def __init__(self, wanted: Callable[[Codes], bool]) -> None:
        self.finished: list[Observation] = []
        self._wanted, self._skipping, self._in_time = wanted, False, False
        self._at_observation = _TIME
        self._validity: Codes = {}
        self._series = self._current = Observation({}, {})
        self._filling: Codes = {}

    def start(self, tag: str, given: Codes) -> None:
        if self._skipping:
            return
        match tag.rpartition(":")[2]:
            case "Structure":
                self._at_observation = given.get("dimensionAtObservation", self._at_observation)
            case "DataSet":
                self._validity = _validity({name.rpartition(":")[2]: text for name, text in given.items()})
            case "Series":
                self._series = self._current = Observation(given, {})
                self._skipping = not self._wanted(given)
            case "Obs":
                own = (_TIME, "TIME", _VALUE, self._at_observation)
                codes = {n: text for n, text in given.items() if n in own or not self._series.codes}
                attributes = self._validity | self._series.attributes | given
                self._current = Observation(self._series.codes | codes, attributes)
            case "SeriesKey" | "ObsKey":
                self._filling = self._current.codes
            case "Attributes":
                self._filling = self._current.attributes
            case "GroupKey":
                self._filling, self._current = {}, Observation({}, {})
            case "Value" if "value" in given:
                self._filling[given.get("id") or given["concept"]] = given["value"]
            case "ObsDimension":
                self._current.codes[given.get("id", self._at_observation)] = given["value"]
            case "ObsValue":
                self._current.codes[_VALUE] = given.get("value", "")
            case "Time":
                self._in_time, self._current.codes[_TIME] = True, ""

    def text(self, text: str) -> None:
        if self._in_time:
            self._current.codes[_TIME] += text.strip()

    def end(self, tag: str) -> None:
        name, self._in_time = tag.rpartition(":")[2], False
        if name == "Series":
            self._series, self._skipping = Observation({}, {}), False
        elif name == "Obs" and not self._skipping:
            self.finished.append(self._current)


def _read_json(document: Any) -> Iterator[Observation]:
    """A key such as 0:3:1 holds positions in the structure's lists of codes."""
    root = document.get("data", document)
    for data in root["dataSets"]:
        structure = root.get("structure") or root["structures"][data.get("structure", 0)]
        dimensions, attributes = structure["dimensions"], structure.get("attributes") or {}
        every = [one for level in dimensions.values() for one in level]
        order = [one["id"] for one in sorted(every, key=lambda one: one.get("keyPosition", len(every)))]
        fixed = dimensions.get("dataSet") or dimensions.get("dataset") or []
        common = _coded(fixed, [0] * len(fixed))
        for key, series in (data.get("series") or {"": data}).items():
            codes = common | _coded(dimensions.get("series", []), key.split(":") if key else [])
            about = _coded(attributes.get("series", []), series.get("attributes", []) if key else [])
            for place, (value, *flags) in series.get("observations", {}).items():
                own = codes | _coded(dimensions["observation"], place.split(":"))
                yield Observation(
                    {name: own[name] for name in order} | {_VALUE: "" if value is None else str(value)},
                    _validity(data) | about | _coded(attributes.get("observation", []), flags),
                )


def _coded(components: list[Any], positions: list[Any]) -> Codes:
    codes = {}
    for component, position in zip(components, positions, strict=False):  # trailing nulls may be left off
        if position is not None and component.get("values"):
            value = component["values"][int(position)] or {}
            codes[component["id"]] = str(value.get("id", value.get("value", value.get("name", ""))))
    return codes


def _validity(data_set: Mapping[str, Any]) -> Codes:
    return {column: str(data_set[name]) for name, column in _VALIDITY.items() if data_set.get(name)}


def _number(text: str) -> Cell:
    """SDMX has only the decimal point, so nothing is left to guess."""
    with suppress(ValueError):
        if (number := float(text)) == number:
            return number
    return text
