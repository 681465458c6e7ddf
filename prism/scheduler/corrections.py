"""Data that were corrected after readers got a forecast from them. A routine revision is no correction."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta

from sqlalchemy import Connection, Engine

from prism.db import aside
from prism.db.database import reading
from prism.db.periods import Values
from prism.db.runs import RunRecord, all_versions, day_of_data, select_runs
from prism.db.vintages import list_vintages, read_by_checksum, read_values
from prism.delivery.versions import Mailed
from prism.ingestion.plausibility import differ_by_rounding
from prism.runs.succession import line_of

SOON = timedelta(days=7)  # publishers revise a month later, or along with a new period
_LOST_DIGITS = 2  # one more digit can be a revision, as from 4 to 4.1


def corrected_data(engine: Engine) -> Iterator[tuple[RunRecord, dict[str, str]]]:
    """Each model's last mailed version, if data of its recipe were corrected, with a sentence by series."""
    with reading(engine) as connection:
        mailed, last = Mailed(connection), {}
        for run in select_runs(connection):
            model = line_of(run.model)[0]
            if run.source != "store" or model in last:
                continue
            if version := mailed.last(all_versions(connection, run)):
                last[model] = version
        for version in last.values():
            found = {
                used["series_id"]: sentence
                for used in version.manifest["data"]["vintages"]
                if (sentence := _correction(connection, used, day_of_data(version)))
            }
            if found:
                yield version, found


def _correction(connection: Connection, used: Mapping[str, str], day: date) -> str | None:
    name = used["series_id"]
    then, now = read_by_checksum(connection, name, used["checksum"]), read_values(connection, name)
    if not then or not (changed := _changed(then, now)):
        return None
    if any(entry.status == "withdrawn" for entry in aside.with_checksum(connection, name, used["checksum"])):
        return f"The vintage of {name} that it used has been withdrawn."
    if _was_cut(then[max(then)], now.get(max(then))):
        changed = [max(then)]
    else:
        days = (vintage for vintage, _ in list_vintages(connection, name) if day <= vintage <= day + SOON)
        soon = (read_values(connection, name, vintage) for vintage in days)
        mended = {d for values in soon if values and max(values) == max(then) for d in _changed(then, values)}
        changed = [period for period in changed if period in mended]
    if not changed:
        return None
    period, others = changed[-1], len(changed) - 1
    value = f"{now[period]:.12g}" if period in now else "missing"
    more = f" Earlier values that changed too: {others}." * bool(others)
    return f"{name} for {period} was {then[period]:.12g}, and is now {value}.{more}"


def _changed(then: Values, now: Values) -> list[date]:
    """Early rows that a new vintage drops were not wrong."""
    if differ_by_rounding(then, now):
        return []
    start = min(now, default=date.min)
    return [period for period, value in then.items() if period >= start and now.get(period) != value]


def _was_cut(old: float, new: float | None) -> bool:
    """Whether the old number is the beginning of the new one."""
    if new is None:
        return False
    first, second = f"{old:.15g}", f"{new:.15g}"
    return second.startswith(first) and len(second[len(first) :].replace(".", "")) >= _LOST_DIGITS
