"""Every limit on input, each well above what real files hold. The manual prints `TABLE`."""

from typing import NamedTuple

from prism.errors import DataError, PrismError

MEGABYTE = 2**20


class Limit(NamedTuple):
    subject: str
    what: str
    most: str


class LimitError(DataError):
    """Data past a limit. Unlike a fault in one sheet or member, it stops the whole file."""


TABLE: list[Limit] = []


def _count(subject: str, what: str, most: int) -> int:
    TABLE.append(Limit(subject, what, f"{most:,}"))
    return most


def _megabytes(subject: str, what: str, most: int) -> int:
    TABLE.append(Limit(subject, what, f"{most:,} MB"))
    return most * MEGABYTE


FILE_BYTES = _megabytes("Data", "A file, or a member of an archive", 50)
WORKBOOK_BYTES = _megabytes("Data", "A workbook, unpacked", 200)
ARCHIVE_BYTES = _megabytes("Data", "An archive, unpacked", 1000)  # all the vintages of FRED-MD take 300 MB
REPLY_BYTES = _megabytes("Data", "A download", 200)  # BEA's file and FRED-MD's archives are near 40
ARCHIVE_MEMBERS = _count("Data", "Files in an archive", 5000)
CELLS = _count("Data", "Cells in a file, with the blanks among them", 5_000_000)
COLUMNS = _count("Data", "Columns in a file", 25_000)  # a sheet of Excel has 16,384

TOML_BYTES = _megabytes("TOML files", "A round, a scenario, a recipe or the settings", 1)
KEY_PARTS = _count("TOML files", "Parts of a dotted key", 50)
DIGITS = _count("TOML files", "Digits of a whole number", 100)
SCENARIOS = _count("TOML files", "Scenarios in a file", 100)
ENTRIES = _count("TOML files", "Holds, shocks and other entries in a file", 1000)
RISKS = _count("TOML files", "Risks in a round", 500)

MODEL_BYTES = _megabytes("Models", "A model file, with its macros expanded", 5)
VARIABLES = _count("Models", "Variables", 3000)
LINEAR_FORM = _count("Models", "Variables, with one more for each longer lead or lag", 3000)
NAMES = _count("Models", "Declared names", 20_000)
LEAD = _count("Models", "Periods of a lead or a lag", 400)
BRACKETS = _count("Models", "Brackets within brackets", 200)
CONSTRAINTS = _count("Models", "Occasionally binding constraints", 8)
PERIODS = _count("Models", "Periods of a perfect-foresight path", 10_000)
PATH_UNKNOWNS = _count("Models", "Periods times variables of such a path", 2_000_000)
HORIZON = _count("Models", "The horizon of a variance decomposition", 10_000)
SIMULATED = _count("Models", "Numbers in a simulation", 50_000_000)
COEFFICIENTS = _count("Models", "Coefficients of a second-order solution", 100_000_000)  # 800 MB

MACRO_NESTING = _count("Macros", "Includes, loops and conditions within one another", 50)
MACRO_WORK = _count("Macros", "Lines written, operations done and elements made", 1_000_000)
MACRO_DEPTH = _count("Macros", "Depth of an expression", 100)
MACRO_LENGTH = _count("Macros", "Length of an array or a string", 100_000)
MACRO_ARRAY_DEPTH = _count("Macros", "Arrays within arrays", 20)

MATLAB_ELEMENTS = _count("MATLAB", "Elements of an array or a string", 1_000_000)
MATLAB_HELD = _count("MATLAB", "Elements of all variables together", 20_000_000)
MATLAB_ASSIGNED = _count("MATLAB", "Elements assigned by all lines together", 300_000_000)
MATLAB_ORDER = _count("MATLAB", "Rows of a matrix to invert", 500)
MATLAB_PASSES = _count("MATLAB", "Passes through loops", 1000)
MATLAB_DEPTH = _count("MATLAB", "Loops and conditions within one another", 50)
OCTAVE_SECONDS = _count("MATLAB", "Seconds for a run of Octave", 600)


def check_bytes(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise LimitError(
            f"{what} is over the limit of {limit // MEGABYTE} MB. Keep only the series that you need, "
            "or split it."
        )


def check_cells(cells: int, what: str) -> None:
    if cells > CELLS:
        raise LimitError(
            f"{what} is over the limit of {CELLS:,} cells. Delete stray cells far from the data, or split it."
        )


def check_count(count: int, limit: int, what: str, things: str, error: type[PrismError] = LimitError) -> None:
    if count > limit:
        raise error(
            f"{what} has {count:,} {things}, which is over the limit of {limit:,}. Keep those that you need, "
            "or split it."
        )
