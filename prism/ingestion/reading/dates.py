"""A column of dates in any usual spelling. What one cell leaves open, the whole column settles."""

import calendar
import re
from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache

from prism.ingestion.reading.calendars import period_starts
from prism.ingestion.reading.cells import Cell, CellError, quote
from prism.ingestion.reading.periods import ENGLISH_MONTHS, part_of_year
from prism.ingestion.reading.times import TIME, check_midnights

FIRST_YEAR, LAST_YEAR = 1700, 2200
_YEARS_PROJECTED = 15  # a two-digit year further ahead than this belongs to the last century
_EXCEL_EPOCH = date(1899, 12, 30)
_MONTHS = {name[:n]: month for month, name in enumerate(ENGLISH_MONTHS.split(), start=1) for n in (3, 4, 9)}
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}

_YEAR = re.compile(r"(\d{4})(?:[.,]0+)?")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_YEAR_AND_PART = re.compile(r"(\d{4})([-/: ])(\d\d?)")
_NUMBER = re.compile(r"\d{4,8}(?:[.,]\d+)?")
_QUARTERS = (
    re.compile(r"(?P<year>\d{4}|\d\d)[-/:._ ]*(?:q|qtr|quarter) ?0?(?P<part>[1-4])"),
    re.compile(r"q(?P<part>[1-4])[-/:.,' ]*(?P<year>\d{4}|\d\d)"),
    re.compile(r"(?P<year>\d{4})[- ]?t(?P<part>[1-4])"),  # trimestre
    re.compile(r"t(?P<part>[1-4])[-/ ](?P<year>\d{4})"),
    re.compile(r"(?P<part>[1-4])q[-/' ]*(?P<year>\d{4}|\d\d)"),
    re.compile(r"(?P<year>\d{4})[-: ]+(?P<part>iv|i{1,3})"),
)
_NUMBERED_MONTHS = (
    re.compile(r"(?P<year>\d{4})[-/:._ ]*m(?P<month>\d\d?)"),
    re.compile(r"(?P<month>\d\d?)[-/](?P<year>\d{4})"),
    re.compile(r"(?P<month>0[1-9]|1[0-2])\.(?P<year>(?:19|20)\d\d)"),  # strictly, since 2.9851 is a value
)
_NAMED_MONTHS = (
    re.compile(
        r"(?:(?P<day>\d\d?)(?:st|nd|rd|th)?[-/. ]*)?(?P<name>[a-z]{3,9})[-/.,' ]*(?P<year>\d{4}|\d\d)"
    ),
    re.compile(r"(?P<name>[a-z]{3,9})[-. ]+(?P<day>\d\d?)(?:st|nd|rd|th)?[-, ]+(?P<year>\d{4})"),
    re.compile(r"(?P<year>\d{4})[-/ ]*(?P<name>[a-z]{3,9})(?:[- ](?P<day>\d\d?))?"),
)
_HALF_YEAR = re.compile(r"\d{4}[- ]?[sh][12]|[sh][12][- ]\d{4}")
_NUMBERED_PART = re.compile(r"\d{4}(?:[-/: ]|(?=\d\d))(\d\d?)(?:[.,]0+)?")
_ISO_WEEK = re.compile(r"(\d{4})-w(\d\d)")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_FIX = "Write dates as 2024-01-31, 2024-01 or 2024Q1."
_OUT_OF_RANGE = f"is outside the years {FIRST_YEAR} to {LAST_YEAR}. Correct its year, or delete its row."


def looks_like_date(cell: Cell) -> bool:
    text = _text(cell)
    if _NUMBER.fullmatch(text):
        return True
    try:
        return bool(_YEAR_LAST.fullmatch(text) or _YEAR_AND_PART.fullmatch(text) or _plain_date(text))
    except ValueError:
        return True  # an impossible date is an error to report, not a title to skip


def is_spelt_as_date(cell: Cell) -> bool:
    """Like `looks_like_date`, but not for a bare number, which may as well be a value."""
    return looks_like_date(cell) and not _NUMBER.fullmatch(_text(cell))


def parse_dates(cells: Sequence[Cell], in_quarters: bool = False) -> list[date]:
    """Each cell's date; for months, quarters and years, the first day of the period.

    `in_quarters` says that the file calls them quarters, which settles 201902.
    """
    days = parse_days(cells, in_quarters)
    check_midnights(cells, days)
    return period_starts(days)


def parse_days(cells: Sequence[Cell], in_quarters: bool = False) -> list[date]:
    """Each cell's date as it is written, on no calendar."""
    texts = [_text(cell) for cell in cells]
    if "" in texts:
        raise CellError(texts.index(""), "these numbers have no date. Write it in, or delete them.")
    spelt = [position for position, text in enumerate(texts) if not _NUMBER.fullmatch(text)]
    if not spelt:
        return _numeric_dates(texts, in_quarters)
    years = [position for position, text in enumerate(texts) if _YEAR.fullmatch(text)]
    if len(years) > 1 and len(spelt) > 1:
        raise CellError(
            years[0],
            f"{quote(cells[years[0]])} is a whole year, and {quote(cells[spelt[0]])} is not. Keep the rows "
            "of one frequency.",
        )
    if len(spelt) < len(texts) / 2:
        raise CellError(spelt[0], f"{quote(cells[spelt[0]])} is not a date like the others. {_FIX}")
    day_first, quarters = _is_day_first(texts), _parts_are_quarters(texts, in_quarters)
    dates = []
    for position, text in enumerate(texts):
        try:
            if match := _YEAR_LAST.fullmatch(text):
                day: date | None = _year_last(match, day_first)
            elif match := _YEAR_AND_PART.fullmatch(text):
                day = date(int(match[1]), 3 * int(match[3]) - 2 if quarters else int(match[3]), 1)
            else:
                day = _plain_date(text)
        except ValueError:
            day = None
        if day is None or not FIRST_YEAR <= day.year <= LAST_YEAR:
            problem = _OUT_OF_RANGE if day else f"is not a date. {_FIX}"
            raise CellError(position, f"{quote(cells[position])} {problem}")
        dates.append(day)
    return dates


@lru_cache(maxsize=4096)
def months_spelt(cell: Cell) -> int:
    """The length of the period that a cell spells, and 0 for a day or no date. 2024-02 counts as a month."""
    text = _text(cell)
    if year_of(cell):
        return 12
    if _HALF_YEAR.fullmatch(text):
        return 6
    if any(pattern.fullmatch(text) for pattern in _QUARTERS):
        return 3
    months = (pattern.fullmatch(text) for pattern in (_NUMBERED_PART, *_NUMBERED_MONTHS, *_NAMED_MONTHS))
    return int(any(match and not match.groupdict().get("day") for match in months))


def period_ends(cells: Sequence[Cell], days: Sequence[date]) -> list[date]:
    """A vintage named for a month or a quarter stands from its last day, so that a backtest cannot peek.

    `days` are the cells as `parse_days` gives them. The period that is under way ends today.
    """
    parts = [_NUMBERED_PART.fullmatch(_text(cell)) for cell in cells]
    in_quarters = any(part and int(part[1]) != day.month for part, day in zip(parts, days, strict=True))
    ends, today = [], date.today()
    for cell, part, day in zip(cells, parts, days, strict=True):
        if months := 3 if part and in_quarters else months_spelt(cell):
            month = day.month + months - 1
            day = min(date(day.year, month, calendar.monthrange(day.year, month)[1]), max(day, today))
        ends.append(day)
    return ends


def year_of(cell: Cell) -> int | None:
    """The year in a cell that holds nothing else."""
    match = _YEAR.fullmatch(_text(cell))
    return int(match[1]) if match and FIRST_YEAR <= int(match[1]) <= LAST_YEAR else None


def from_serial(cell: Cell) -> Cell:
    """Excel's number for a day as that day, in a column that is known to hold days."""
    text = _text(cell)
    return _EXCEL_EPOCH + timedelta(int(text)) if re.fullmatch(r"[0-9]{5}", text) else cell


def join_year_and_part(year: Cell, part: Cell, is_quarter: bool) -> str:
    """One spelling for a date that a file keeps in two columns."""
    year, text = (re.sub(r"[.,]0+$", "", _text(cell)) for cell in (year, part))
    if named := part_of_year(part):
        return f"{year} m{named[0]}" if named[1] == 1 else f"{year} q{named[0] // 3 + 1}"
    return f"{year} {('q' if is_quarter else 'm') if text.isdigit() else ''}{text}".strip()


def _text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.6f}".rstrip("0").rstrip(".")
    return TIME.sub("", str(cell)[:60].lower()).partition(" [yr")[0]  # the World Bank's 2020 [YR2020]


def _plain_date(text: str) -> date | None:
    """The spellings that mean one thing whatever the other cells hold."""
    if match := _YEAR_FIRST.fullmatch(text):
        return date(int(match[1]), int(match[2]), int(match[3]))
    if match := _ISO_WEEK.fullmatch(text):  # dated by its last day, as FRED dates weeks
        return date.fromisocalendar(int(match[1]), int(match[2]), 7)
    for pattern in _QUARTERS:
        if match := pattern.fullmatch(text):
            return date(_year(match["year"]), 3 * (_ROMAN.get(match["part"]) or int(match["part"])) - 2, 1)
    for pattern in _NUMBERED_MONTHS:
        if match := pattern.fullmatch(text):
            return date(int(match["year"]), int(match["month"]), 1)
    for pattern in _NAMED_MONTHS:
        if (match := pattern.fullmatch(_WEEKDAY.sub("", text))) and match["name"] in _MONTHS:
            return date(_year(match["year"]), _MONTHS[match["name"]], int(match["day"] or 1))
    return None


def _year(digits: str) -> int:
    if len(digits) == 4:
        return int(digits)
    latest = date.today().year + _YEARS_PROJECTED
    return latest - (latest - int(digits)) % 100


def _year_last(match: re.Match[str], day_first: bool) -> date:
    day, month = (match[1], match[3]) if day_first else (match[3], match[1])
    return date(_year(match[4]), int(month), int(day))


def _is_day_first(texts: list[str]) -> bool:
    matches = {i: match for i, text in enumerate(texts) if (match := _YEAR_LAST.fullmatch(text))}
    firsts, seconds = ({int(match[group]) for match in matches.values()} for group in (1, 3))
    differing = [i for i, match in matches.items() if int(match[1]) != int(match[3])]
    if not differing or max(seconds) > 12:
        return False
    if max(firsts) > 12:
        return True
    if all(match[2] == "." for match in matches.values()):
        # Points mean day first, unless that leaves only some days of January where months would be regular.
        if seconds != {1} or len(firsts) == 1:
            return True
        if len({match[4] for match in matches.values()}) > 1 or firsts <= {1, 4, 7, 10}:
            return False
        if len(firsts) < 12:
            return firsts != {3, 6, 9, 12}
    elif {1} in (firsts, seconds):  # monthly and quarterly data fall on the first of the month
        return firsts == {1}
    raise CellError(differing[0], f"{quote(texts[differing[0]])} may be day first or month first. {_FIX}")


def _parts_are_quarters(texts: list[str], in_quarters: bool) -> bool:
    """Whether 2024:2 is the second quarter, not February."""
    matches = [match for text in texts if (match := _YEAR_AND_PART.fullmatch(text))]
    if not matches or any(int(match[3]) > 4 for match in matches):
        return False
    if all(match[2] == ":" and len(match[3]) == 1 for match in matches):
        return True
    return _stop_at_four([(int(match[1]), int(match[3])) for match in matches], in_quarters)


def _stop_at_four(years_and_parts: list[tuple[int, int]], in_quarters: bool) -> bool:
    """Months would not stop at April year after year; quarters dated by month would be 1, 4, 7 and 10."""
    years, parts = map(set, zip(*years_and_parts, strict=True))
    if max(parts) > 4:
        return False
    return (in_quarters or len(years) > 1) and bool(parts & {2, 3})


def _numeric_dates(texts: list[str], in_quarters: bool) -> list[date]:
    numbers = [float(text.replace(",", ".")) for text in texts]
    failures = []
    for reading in (_decimal_year, _dotted_quarter, _dotted_month, _packed_digits, _excel_serial):
        dates: list[date] = []
        for number in numbers:
            try:
                day = reading(number)
            except ValueError:
                day = None
            if day is None or not FIRST_YEAR <= day.year <= LAST_YEAR:
                failures.append((len(dates), day is not None))
                break
            dates.append(day)
        else:
            # 201902 and 2019.02 number a part of the year; 20192 and 20190201 leave no doubt.
            is_part = reading is _dotted_month or (
                reading is _packed_digits and len(f"{numbers[0]:.0f}") == 6
            )
            if is_part and _stop_at_four([(day.year, day.month) for day in dates], in_quarters):
                return [day.replace(month=3 * day.month - 2) for day in dates]
            return dates
    furthest, is_date = max(failures)
    problem = _OUT_OF_RANGE if is_date else f"is not a date. {_FIX}"
    raise CellError(furthest, f"{quote(texts[furthest])} {problem}")


def _decimal_year(number: float) -> date | None:
    """1951.00, 1951.08, 1951.17: twelfths of a year, to two decimals or more."""
    months = round(number * 12)
    return date(months // 12, months % 12 + 1, 1) if abs(number - months / 12) < 0.0051 else None


def _dotted_quarter(number: float) -> date | None:
    tenths = round(number % 1 * 10, 4)
    return date(int(number), 3 * int(tenths) - 2, 1) if tenths in (1, 2, 3, 4) else None


def _dotted_month(number: float) -> date | None:
    hundredths = round(number % 1 * 100, 4)
    return date(int(number), int(hundredths), 1) if hundredths.is_integer() else None


def _packed_digits(number: float) -> date | None:
    """20241 (a quarter), 202401 and 20240131."""
    digits = str(int(number))
    if not number.is_integer() or len(digits) not in (5, 6, 8):
        return None
    month = 3 * int(digits[4]) - 2 if len(digits) == 5 else int(digits[4:6])
    return date(int(digits[:4]), month, int(digits[6:] or 1))


def _excel_serial(number: float) -> date | None:
    """Only at a month's edge: other numbers of this size are more likely values."""
    day = _EXCEL_EPOCH + timedelta(min(int(number), 200_000))
    return day if day.day in (1, calendar.monthrange(day.year, day.month)[1]) else None
