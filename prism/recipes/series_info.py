"""What a recipe says of a series: who publishes it, when, and where it is fetched."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SeriesInfo:
    title: str = ""
    publisher: str = ""
    delay: int | None = None  # the usual days from the end of a period to its release
    release: str = ""  # the publication that brings it, by which an update groups its news
    sdmx: str = ""  # AGENCY:FLOW/KEY
    fred: bool = False  # whether FRED has it, under the same name
