"""`prism nowcast` on a store that has the source data."""

import io
from datetime import date

import pandas as pd
import pytest

from prism.ingestion.indicators import published_by
from prism.ingestion.ingest import ingest
from prism.ingestion.series import RawSeries
from tests.commands import prism
from tests.made_up_sources import economy
from tests.small_economy import published
from tests.test_nowcast_commands import engine  # noqa: F401

MAY, JUNE = date(2017, 5, 10), date(2017, 6, 10)


@pytest.fixture
def stocked(engine):  # noqa: F811
    frame = economy()[0]
    for day in (MAY, JUNE):
        found = {one.series_id: one for one in published(day)}
        for name, values in published_by(frame, day).items():
            values = values.dropna()
            starts = values.index.asfreq("Q" if len(values) < 100 else "M").start_time.date
            found[name] = RawSeries.from_values(name, dict(zip(starts, values, strict=True)), "test")
        ingest(engine, list(found.values()), day)


def table_of(*flags):
    outcome = prism("nowcast", "--as-of", str(JUNE), "--csv", *flags)
    assert outcome.code == 0, outcome.err
    return pd.read_csv(io.StringIO(outcome.out))


def test_the_tables_agree(stocked):
    means = table_of().set_index("variable")["mean"]
    parts = table_of("--contributions").query("kind == 'component'")
    assert parts["contribution"].sum() == pytest.approx(means["real_gdp_growth"])
    prices = table_of("--inflation", "--variable", "headline_pce_inflation").set_index("measure")
    assert prices.loc["quarter", "mean"] == pytest.approx(means["headline_pce_inflation"])
    news = table_of("--since", str(MAY), "--variable", "real_gdp_growth")
    steps = news.groupby("kind")["impact"].sum()
    assert steps["later"] == pytest.approx(means["real_gdp_growth"])
    assert steps.drop("later").sum() == pytest.approx(steps["later"], abs=1e-6)
    assert "BOPTIMP" in set(news["series"])
    screen = prism("nowcast", "--as-of", str(JUNE)).out
    assert "private_final_sales" in screen and "twelve_months" in screen


def test_without_the_sources_it_says_how_to_get_them():
    outcome = prism("nowcast", "--contributions")
    assert outcome.code != 0 and "prism ingest --fetch" in outcome.err
