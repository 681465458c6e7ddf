"""The text of a model, a recipe, a scenario or the settings, however its file was saved."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from prism import limits
from prism.errors import ModelFileError, PrismError

_DEEP_KEY = re.compile(
    rf"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){{{limits.KEY_PARTS}}}"""
)
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
_COMMENT = re.compile(r"""("[^"]*"|'[^']*')|#.*""")
# Of bytes that are not UTF-8: three in a row, one that Western text has no use for, or a sign inside a word.
_NOT_WESTERN = re.compile(
    "[\udc80-\udcff]{3}|[\udc81\udc83\udc88\udc8d\udc8f\udc90\udc98\udc9d\udca4\udca6\udca8\udcac\udcaf\udcb8]"
    "|[\udcb3\udcb9\udcbc\udcbe][a-z]{2}|[a-z][\udca3\udca5\udcb3\udcb9\udcbf][a-z]"
)


def read_model_text(path: Path) -> str:
    data = _read_bytes(path, limits.MODEL_BYTES, ModelFileError, "Check that it is a model file.")
    text = _decoded(data)
    if "\0" in text:
        raise ModelFileError(f"{path} is not a text file. Give the .mod file, saved as plain text.")
    return plain(text)


def read_toml_text(path: Path, error: type[PrismError]) -> str:
    data = _read_bytes(path, limits.TOML_BYTES, error, "Check that it is the right file, and shorten it.")
    text = plain(_decoded(data)).replace("\xa0", " ")
    if "\0" in text:
        raise error(f"{path} is not a text file. Save it as plain text.")
    if line := _line_in_another_script(data):
        raise error(f"{path}, line {line}, is in an encoding that the file does not name. Save it as UTF-8.")
    if deep := _DEEP_KEY.search(text):  # tomllib needs memory in the square of a key's parts
        line = text.count("\n", 0, deep.start()) + 1
        raise error(
            f"{path}, line {line}, has a key that is over the limit of {limits.KEY_PARTS} parts. Remove "
            "its points."
        )
    return text


def parse_toml(text: str, label: object, error: type[PrismError]) -> dict[str, Any]:
    too_long = f"{label} has a number that is over the limit of {limits.DIGITS} digits. Correct it."
    try:
        document = tomllib.loads(text)
        if _has_long_number(document):
            raise error(too_long)
    except (tomllib.TOMLDecodeError, RecursionError) as cause:
        raise error(
            f'{label} is not valid TOML: {cause}. Put text and dates in straight quotes, as in "2026Q3", and '
            "write decimals with a point."
        ) from None
    except ValueError:  # Python's own limit on digits
        raise error(too_long) from None
    return document


def _has_long_number(value: Any) -> bool:
    if isinstance(value, dict | list):
        return any(map(_has_long_number, value.values() if isinstance(value, dict) else value))
    return isinstance(value, int) and abs(value) >= 10**limits.DIGITS


def _read_bytes(path: Path, limit: int, error: type[PrismError], fix: str) -> bytes:
    try:
        with path.open("rb") as stream:
            data = stream.read(limit + 1)
    except OSError as cause:
        raise error(f"{path} cannot be read ({cause.strerror}). Check its permissions.") from None
    if len(data) > limit:
        raise error(f"{path} is over {limit // limits.MEGABYTE} MB, which is the limit. {fix}")
    return data


def plain(text: str) -> str:
    """With Unix line ends, and without the marks that editors leave at either end."""
    return re.sub(r"\r+\n|\r", "\n", text).removeprefix("\ufeff").rstrip("\x1a")


def utf8_or_western(data: bytes) -> str:
    """UTF-8 or Windows-1252 byte by byte, because files that have passed through several editors mix them."""
    return data.decode("utf-8", errors="surrogateescape").translate(_WINDOWS_1252)


def _line_in_another_script(data: bytes) -> int | None:
    """Western letters survive the guess at a code page. Others would be garbled, which spoils no comment."""
    if b"\0" in data:
        return None
    for number, line in enumerate(plain(data.decode(errors="surrogateescape")).split("\n"), start=1):
        code = _COMMENT.sub(r"\1", line)
        if _NOT_WESTERN.search(code):
            return number
    return None


def _decoded(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", errors="replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    if data[:200].count(0) > len(data[:200]) / 3:  # UTF-16 without its mark
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", errors="replace")
    return utf8_or_western(data)
