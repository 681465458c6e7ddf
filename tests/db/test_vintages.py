import random
from datetime import date, timedelta
from itertools import groupby

import pytest
from sqlalchemy import func, select

from prism.db import schema
from prism.db.database import writing
from prism.db.periods import Span, whole_vintages
from prism.db.schema import STILL_VALID
from prism.db.vintages import (
    checksum,
    list_series,
    list_vintages,
    read_by_checksum,
    read_series,
    read_values,
    register_series,
    withdraw_vintage,
    write_vintage,
)
from prism.errors import StoreError

Q1, Q2, Q3 = date(2023, 1, 1), date(2023, 4, 1), date(2023, 7, 1)
JAN, FEB, MAR = date(2024, 1, 25), date(2024, 2, 28), date(2024, 3, 28)


@pytest.fixture
def connection(store):
    with writing(store) as connection:
        register_series(connection, "GDP", "Gross domestic product", "BEA")
        yield connection


def write(connection, vintage, values):
    write_vintage(connection, "GDP", vintage, values, "test")


def rows(connection):
    return connection.scalar(select(func.count()).select_from(schema.observations))


def test_three_releases_of_a_quarter_give_one_row_on_any_day_and_none_before(connection):
    for vintage, value in [(JAN, 3.3), (FEB, 3.2), (MAR, 3.4)]:
        write(connection, vintage, {Q3: value})
    assert read_series(connection, "GDP", JAN - timedelta(1)) is None
    for day, value in [(JAN, 3.3), (FEB - timedelta(1), 3.3), (FEB, 3.2), (None, 3.4), (date.max, 3.4)]:
        assert read_values(connection, "GDP", day) == {Q3: value}


def test_a_rebased_vintage_without_early_rows_is_read_whole(connection):
    write(connection, JAN, {Q1: 100.0, Q2: 101.0})
    write(connection, FEB, {Q2: 111.1, Q3: 112.2})
    assert read_values(connection, "GDP", JAN) == {Q1: 100.0, Q2: 101.0}
    assert read_values(connection, "GDP", FEB) == {Q2: 111.1, Q3: 112.2}


def test_a_day_without_change_is_no_new_vintage_but_ends_a_late_arrival(connection):
    write(connection, JAN, {Q1: 1.0})
    write(connection, MAR, {Q1: 1.0})
    found = read_series(connection, "GDP")
    assert (found.vintage, found.last_seen, rows(connection)) == (JAN, MAR, 1)
    write(connection, FEB, {Q1: 2.0})
    assert [read_values(connection, "GDP", day)[Q1] for day in (JAN, FEB, MAR)] == [1.0, 2.0, 1.0]
    assert list_series(connection)[0].vintages == 3


def test_values_replaced_on_the_same_day_can_still_be_found(connection):
    morning = {Q1: 0.1 + 0.2, Q2: -0.0}
    write(connection, JAN, morning)
    digest = checksum(read_values(connection, "GDP"))
    write(connection, JAN, {Q1: 2.0})
    assert read_values(connection, "GDP", JAN) == {Q1: 2.0}
    assert read_by_checksum(connection, "GDP", digest) == morning
    assert read_by_checksum(connection, "GDP", "0" * 64) is None


def test_withdrawing_a_vintage_restores_the_one_before(connection):
    write(connection, JAN, {Q1: 1.0})
    write(connection, FEB, {Q1: 9.0, Q2: 9.0})
    write(connection, MAR, {Q1: 9.0, Q2: 9.0})
    with pytest.raises(StoreError, match="no vintage of 2024-03-28"):
        withdraw_vintage(connection, "GDP", MAR)
    withdraw_vintage(connection, "GDP", FEB)
    assert (read_values(connection, "GDP"), rows(connection)) == ({Q1: 1.0}, 1)
    assert read_by_checksum(connection, "GDP", checksum({Q1: 9.0, Q2: 9.0})) == {Q1: 9.0, Q2: 9.0}


@pytest.mark.parametrize("seed", range(4))
def test_any_order_of_arrival_matches_whole_copies_in_the_fewest_rows(connection, seed):
    rng = random.Random(seed)
    copies = {}
    for _ in range(30):
        vintage = JAN + timedelta(rng.randrange(10))
        copies[vintage] = {day: rng.choice([1.0, 2.0]) for day in rng.sample([Q1, Q2, Q3], rng.randint(1, 3))}
        write(connection, vintage, copies[vintage])
    days = sorted(copies)
    assert [read_values(connection, "GDP", day) for day in days] == [copies[day] for day in days]
    changes = [next(run) for _, run in groupby(days, key=copies.get)]
    assert [day for day, _ in list_vintages(connection, "GDP")] == changes
    runs = [value for q in (Q1, Q2, Q3) for value, _ in groupby(copies[day].get(q) for day in days)]
    assert rows(connection) == sum(value is not None for value in runs)


def test_real_time_periods_become_whole_vintages_without_false_revisions():
    cut = date(2024, 2, 1)
    spans = [
        Span(Q1, JAN, cut, 1.0),
        Span(Q1, cut, MAR, 1.0),
        Span(Q2, FEB, MAR, 2.0),
        Span(Q2, MAR, STILL_VALID, 2.5),
    ]
    assert list(whole_vintages(spans)) == [(JAN, {Q1: 1.0}), (FEB, {Q1: 1.0, Q2: 2.0}), (MAR, {Q2: 2.5})]
