"""The agencies' own files, saved by hand, give the series that a fetch would, under the same names."""

import codecs
import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import PurePath

from prism.errors import remark
from prism.ingestion.reading.workbook import ZIP_MARK
from prism.ingestion.series import RawSeries
from prism.ingestion.sources import bea, bls, board
from prism.ingestion.sources.rows import Code, as_series, lines_of

_NAMES = {code: one.series_id for code, one in (bls.CODES | board.CODES).items()}


def from_bea(content: bytes, label: str, only: Collection[str]) -> list[RawSeries]:
    """Of the thousands of series in BEA's flat file, those that prism knows, or those named in `only`."""
    if not content[:100].removeprefix(codecs.BOM_UTF8).startswith(b"%" + bea.HEADER):
        return []

    def has(code: str, periods: str) -> bool:
        return bool(re.search(f'\n"?{re.escape(code)}"?,"?[0-9]{{4}}[{periods}]'.encode(), content))

    # A code serves for the quarterly series and for the monthly one, and prism's name for just one of them.
    known = {
        code: one
        for name, codes in bea.FILES.items()
        for code, one in codes.items()
        if (not only or one.series_id in only) and has(code, name.removesuffix(".txt")[-1])
    }
    if known and not only:
        remark(f"Note: of {label}, only the recipes' series are read. Name others with --series CODE.")
    others = {code: Code(code) for code in only if has(code, "QM")}
    return [
        replace(one, source=PurePath(label).name)
        for codes in filter(None, (known, others))
        for one in as_series(bea.rows_of(lines_of(content, codes), label), codes, label)
    ]


def from_board(content: bytes, label: str) -> list[RawSeries]:
    """Of the H.15 release's archive, the series that a fetch takes. A zip's index is at its end."""
    if not content.startswith(ZIP_MARK) or board.MEMBER.encode() not in content[-5000:]:
        return []
    return [replace(one, source=PurePath(label).name) for one in board.read_rates(content)]


def names_of(code: str) -> list[str]:
    """A series of BLS or the Board keeps its code, which a user's recipe may name, and gains prism's name."""
    return [code, _NAMES[code]] if code in _NAMES else [code]
