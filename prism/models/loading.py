"""Finding a model by its library name or its path."""

import codecs
import re
from pathlib import Path

from prism.errors import ModelFileError, suggest
from prism.models.language.parser import parse_model
from prism.models.model import Model

LIBRARY = Path(__file__).parent / "library"
MAX_FILE_BYTES = 5_000_000


def library_names() -> list[str]:
    return sorted(path.stem for path in LIBRARY.glob("*.mod"))


def load_model(name_or_path: str | Path) -> Model:
    """A model of the library, or one from a Dynare .mod file."""
    in_library = str(name_or_path) in library_names()
    path = LIBRARY / f"{name_or_path}.mod" if in_library else Path(name_or_path).expanduser()
    if not path.is_file():
        raise ModelFileError(
            f"'{name_or_path}' is neither a model file nor a model of the library. "
            f"{suggest(str(name_or_path), library_names())}"
        )
    return model_from_text(read_model_text(path), path.stem, path.name)


def model_from_text(text: str, name: str = "model", file_name: str | None = None) -> Model:
    text = re.sub(r"\r\n?", "\n", text)
    file = parse_model(text, file_name or f"{name}.mod")
    # Comments that begin `prism:` hold what Dynare has no statement for.
    title = re.search(r"^// prism: title = (.+)$", text, re.MULTILINE)
    changed = re.compile(r"\n// prism: set (\w+) = (-?\d+\.?\d*(?:e[-+]\d+)?)$", re.MULTILINE)
    model = Model(name, title[1].strip() if title else name, changed.sub("", text), file)
    return model.with_parameters({key: float(value) for key, value in changed.findall(text)})


def read_model_text(path: Path) -> str:
    if path.stat().st_size > MAX_FILE_BYTES:
        raise ModelFileError(f"{path} is over {MAX_FILE_BYTES // 10**6} MB. Check that it is a model file.")
    data = path.read_bytes()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
