"""Finding a model by its library name or its path."""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from prism.errors import ModelFileError, PrismError, listed, remark, suggest
from prism.models.calibration import checked_overrides
from prism.models.language.commands import DETERMINISTIC, INVOCATION
from prism.models.language.iris import IRIS_SUFFIXES, iris_as_dynare
from prism.models.language.macros import Defines, expand
from prism.models.language.matlab.side_files import KEPT, SideFiles
from prism.models.language.model_file import ModelFile
from prism.models.language.parser import parse_model
from prism.models.language.source import Source
from prism.models.model import Model
from prism.models.steady_state import open_levels
from prism.text_files import plain, read_model_text

LIBRARY = Path(__file__).parent / "library"

# Comments that begin `prism:` hold what Dynare has no statement for.
_TITLE = re.compile(r"^[ \t]*// prism: title = (.+)$", re.MULTILINE)
_STEADY_FILE = re.compile(r"^// prism: steadystate ?(.*)$", re.MULTILINE)
_NOSTRICT = re.compile(r"^[ \t]*// *prism: *nostrict\b", re.MULTILINE)
_OPTIONS = re.compile(r"\s*(?://|%)\s*--\+\s*options:(.*)\+--")
_CHANGED = re.compile(r"\n// prism: set (\w+) = (-?\d+\.?\d*(?:e[-+]\d+)?)[ \t]*$", re.MULTILINE)


def library_names() -> list[str]:
    return sorted(path.stem for path in LIBRARY.glob("*.mod"))


def load_model(
    name_or_path: str | Path, defines: Defines | None = None, *, octave: bool = False, nostrict: bool = False
) -> Model:
    """A model of the library, or one from a Dynare .mod or IRIS .model file.

    What is not obeyed is named on standard error.

    Parameters:
        name_or_path: A name from `prism model list`, or a path.
        defines: Values for macro variables, as Dynare's -D gives them.
        octave: Whether Octave may run the MATLAB that prism does not read. That runs the file's code.
        nostrict: As in Dynare: unused variables are dropped, and undeclared names in equations are shocks.

    Examples:
        >>> prism.load_model("small.mod").observables
        ['dy', 'dp', 'rate']
    """
    in_library = str(name_or_path) in library_names()
    path = LIBRARY / f"{name_or_path}.mod" if in_library else Path(name_or_path).expanduser()
    if not path.is_file():
        raise ModelFileError(
            f"'{name_or_path}' is neither a model file nor a model of the library. "
            f"{suggest(str(name_or_path), library_names())}"
        )
    text, beside, file_name = read_model_text(path), path.with_name(f"{path.stem}_steadystate.m"), path.name
    if path.suffix.lower() in IRIS_SUFFIXES:
        text, file_name = iris_as_dynare(path), f"{path.name} as `prism model convert` prints it"
    if beside.is_file() and not _STEADY_FILE.search(text):
        # The space keeps the macro processor from taking MATLAB for its own.
        lines = read_model_text(beside).replace("@{", "@ {").split("\n")
        text += "".join(f"\n// prism: steadystate {line}" for line in lines)
    text += "\n// prism: nostrict" if nostrict and not _NOSTRICT.search(text) else ""
    model = model_from_text(text, path.stem, file_name, defines=defines, folder=path.parent, octave=octave)
    for note in model.notes:
        remark(f"Note: {note}")
    with suppress(PrismError):  # whatever needs the steady state will say what is wrong with it
        if not model.file.command(*DETERMINISTIC) and (names := open_levels(model.file, model.values)):
            remark(
                f"Warning: the steady state of {model.name} is not unique: its equations leave the level of "
                f"{listed(names[:12])}{' and more' * bool(names[12:])} open, and the one nearest to "
                "initval is used. To choose, write a steady_state_model."
            )
    return model


def model_from_text(
    text: str,
    name: str = "model",
    file_name: str | None = None,
    *,
    defines: Defines | None = None,
    folder: Path | None = None,
    octave: bool = False,
) -> Model:
    """Included files come from `folder`, or else from the library."""
    file_name, text = file_name or f"{name}.mod", plain(text)
    flags, own_defines = _invocation(text)
    for flag in flags if folder else ():  # a stored model must open
        if flag in INVOCATION and INVOCATION[flag].status == "refused":
            raise ModelFileError(f"{file_name}, line 1: '{flag}' is not supported. {INVOCATION[flag].note}.")
    folders = [folder, LIBRARY] if folder else [LIBRARY]
    expanded = expand(text, file_name, folders, {**own_defines, **(defines or {})})
    title, changed = _TITLE.search(expanded.text), {k: float(v) for k, v in _CHANGED.findall(expanded.text)}
    strict = "nostrict" not in flags and not _NOSTRICT.search(expanded.text)
    read = partial(_read, expanded.text, expanded.places, file_name, folder, octave, strict)
    source, file = read(expanded.text, changed)
    named = title[1].strip() if title else name
    return Model(name, named, source, file, checked_overrides(file, changed), folder, octave, read)


def _read(
    text: str,
    places: list[str],
    file_name: str,
    folder: Path | None,
    octave: bool,
    strict: bool,
    earlier: str,
    overrides: Mapping[str, float],
) -> tuple[str, ModelFile]:
    """The text that stands alone, and what it says. What an `earlier` such text has kept is used again."""
    side, lines = SideFiles(folder, octave, earlier), _STEADY_FILE.findall(text)
    steady_code = "\n".join(lines).replace("@ {", "@{") if lines else None
    file = parse_model(
        Source(text, places), file_name, steady_code, side=side, overrides=overrides, strict=strict
    )
    return KEPT.sub("", _CHANGED.sub("", text)) + side.lines, file


def _invocation(text: str) -> tuple[list[str], dict[str, str]]:
    """The options of the `dynare` command that the first line gives, and apart from them those of -D."""
    line = _OPTIONS.match(text)
    flags, defines = [], {}
    for word in re.findall(r"""(?:"[^"]*"|\[[^\]]*\]|[^\s,])+""", line[1]) if line else ():
        name, equals, value = word.partition("=")
        if not name.startswith("-D"):
            flags.append(name)
        elif re.search(rf"@[#{{].*\b{re.escape(name[2:])}\b|@#\s*include", text):
            defines[name[2:]] = value if equals else "1"
    return flags, defines
