"""What a recipe says of its series, and that nothing of the US reaches another country unasked."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

from prism.backtest.own_origins import OwnHistory
from prism.errors import DataError
from prism.ingestion.view import View, sample_view
from prism.recipes.catalogue import file_recipe
from prism.recipes.readiness import data_readiness
from prism.signals.sources import series_read
from tests.recipes import islands

ORIGIN = pd.Period("2015Q2")


def reading(*series, top="", role=""):
    tables = [f'[observables.x{i}]\nseries = "{name}"\n{role * (i == 0)}\n' for i, name in enumerate(series)]
    return file_recipe(None, f"{top}\n{''.join(tables)}", Path("r.toml"))


@pytest.mark.parametrize(
    ("recipe", "is_us"),
    [
        (reading("GDP"), False),
        (reading("GDP", "CPI", "UNRATE"), False),
        (reading("GDP", "CPI", "RATE", "FEDFUNDS", "GDPC1", role='role = "output"'), False),
        (reading("GDPC1", "PCEPILFE", top='country = "Canada"'), False),
        (reading("GDP", top='country = "U.S."'), True),
        (reading("GDP", top="nowcast = true"), True),
        (reading("GDP", "GDPDEF", "UNRATE"), True),
        (reading("GDPC1", "OUR_PRICES", "OUR_RATE", role='name = "real_gdp_growth"'), True),
    ],
)
def test_only_us_data_bring_what_is_american(recipe, is_us):
    how = recipe.publication
    found = how.nowcast, how.survey, recipe.standards.criteria, recipe.recessions, series_read(how)
    assert [bool(each) for each in found] == [is_us] * len(found)


def test_a_series_called_gdp_is_not_beas_and_the_sample_is_not_its_stand_in():
    recipe = islands.recipe(tables="")
    gdp = recipe.dataset(islands.view()).series[0]
    assert (gdp.series_id, gdp.title, gdp.publisher) == ("GDP", "GDP", "")
    for recipe in (reading("GDP", top='country = "Peru"'), reading("GDP", "CPI")):
        with pytest.raises(DataError, match=r"reads GDP.*, which neither"):
            recipe.dataset(recipe.with_own_series(sample_view()))
    recipe = reading("GDP", top='country = "US"')
    assert recipe.dataset(recipe.with_own_series(sample_view())).series[0].publisher == "BEA"


def test_a_recipe_that_names_no_country_or_source_still_has_the_sample_and_fred():
    recipe = reading("GDP")
    assert recipe.dataset(recipe.with_own_series(sample_view())).sample_label and recipe.reads_us_data
    recipe = reading("CLVMNACSCAB1GQCH", "IR3TIB01CHM156N")
    assert recipe.to_fetch == list(recipe.series) and not recipe.reads_us_data
    assert not reading("GDP", top='[series]\nGDP = { sdmx = "ECB:MNA/Q.Y.I9" }').reads_us_data


def test_fetched_us_gdp_is_not_taken_for_another_countrys():
    fetched = View(files=[replace(one, source="fetched from BEA") for one in islands.out_by()])
    with pytest.raises(DataError, match="GDP is the US series, fetched from BEA"):
        reading("GDP", top='country = "Peru"').dataset(fetched)


def test_titles_publishers_and_releases_are_the_recipes():
    recipe = islands.recipe()
    gdp = recipe.dataset(islands.view()).series[0]
    assert (gdp.title, gdp.publisher) == ("Gross island product", "Island Statistics")
    assert [recipe.release_of(n) for n in ("FACTORIES", "MOOD", "SALES")] == [
        "Industry",
        "Business mood",
        "SALES",
    ]


def test_only_series_with_a_stated_source_or_a_us_code_are_fetched():
    top = '[series]\nGDP = { sdmx = "ECB:MNA/Q.Y.I9" }\nOIL = { fred = true }'
    recipe = reading("GDP", "CPI", "RATE", "OIL", "FEDFUNDS", top=top)
    assert sorted(recipe.to_fetch) == ["FEDFUNDS", "GDP=ECB:MNA/Q.Y.I9", "OIL"]
    assert not islands.recipe().to_fetch


def test_a_quarter_is_due_ten_days_after_its_slowest_series():
    assert data_readiness(islands.view(), islands.recipe()).due == date(2019, 6, 9)  # 31 March + 60 + 10
    assert data_readiness(islands.view(), islands.recipe(tables="")).due == date(2019, 5, 20)

    def late(today):
        data = islands.recipe().dataset(replace(islands.view(), today=today))
        return [note.text for note in data.notes if note.kind == "stale"]

    assert not late(date(2019, 6, 9)) and "`prism ingest --from PATH`" in late(date(2019, 6, 10))[0]


def history(view, recipe):
    return OwnHistory(view, recipe.series, series_read(recipe.publication), recipe.delays)


def test_an_origin_has_what_the_delays_let_out():
    past = history(islands.view(), islands.recipe())
    ends = {name: max(one.values) for name, one in past.at(ORIGIN).series.items()}  # on 15 May
    assert [ends[name] for name in ("GDP", "FACTORIES", "PRICES", "MOOD")] == [
        date(2014, 10, 1), date(2015, 3, 1), date(2015, 4, 1), date(2015, 4, 1),
    ]  # fmt: skip
    assert past.basis([past.at(ORIGIN)], set()).startswith("Pseudo-real-time")


def test_true_vintages_are_called_so_and_an_assumed_delay_is_named():
    recipe, saved = islands.recipe(tables=""), islands.vintages([date(2015, 5, 1)])
    whole = history(replace(islands.view(), files=saved + islands.out_by()), recipe)
    assert whole.basis([whole.at(ORIGIN)], set()) == "Every series is a true vintage throughout."
    some = history(replace(islands.view(), files=saved[:1] + islands.out_by()), recipe)
    said = some.basis([some.at(ORIGIN)], set())
    assert (
        said.startswith("True vintages: GDP. Still revised")
        and "BANK, JOBLESS and PRICES, so 45 days" in said
    )


def test_recessions_can_be_given_as_dates():
    top = 'recession_dates = ["1980Q1:1980Q3", "2008Q4:2009Q2", "2012-03:2012-05"]'
    assert islands.recipe(top).dataset(islands.view()).recessions == (
        (date(2008, 10, 1), date(2009, 6, 1)),
        (date(2012, 3, 1), date(2012, 5, 1)),
    )


EFFECT = 'variable = "bank_rate"\nvalue = "baseline+1"\neffects = [{ variable = "job", low = 0, high = 1 }]'
REACTION = "reactions = [{ role = 'output', quarters = 0, low = 0, high = 1 }]"
REGIME = "[recession_regime]\ngrowth = [-4]\nusual_chance = 0.1\n"


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ("[series.GPD]\ndelay = 60", "does not read. Did you mean 'GDP'"),
        ("[series.GDP]\npublishr = 'x'", "'series.GDP.publishr' is not a key.*'publisher'"),
        ("[series.GDP]\ndelay = '60 days'", "delay' cannot be '60 days'"),
        ("[series.GDP]\nsdmx = 'MNA.Q.Y'", "AGENCY:FLOW/KEY"),
        ("[indicators]\nMOOD = 'log'", "'growth', 'difference' or 'level'"),
        ("[market]\nyields = { BILL = 3 }", "a year or more"),
        ("[market]\nweight = 0.5", "'market.yields' is missing"),
        ("[checks.policy_inflation]\nlow = 1\nhigh = 0", "lower limit first"),
        ("[checks.slump]\nlow = 1", "needs a `measure`"),
        ("[checks.slump]\nlow = 1\nmeasure = 'demand_share'", "Add quarters"),
        (f"[experiments.dearer]\n{EFFECT}", "Did you mean 'jobless'"),
        (f"[news.gloom]\nmoves = {{ MOOD = -9 }}\n{REACTION}", r"reads MOOD. List it under \[indicators\]"),
        (f"{REGIME}unemployment = [1, 2]\nshocks = 'Demand'", "as many quarters"),
        (f"{REGIME}unemployment = [1]\nshocks = 'Demands'", "Did you mean 'Demand'"),
    ],
)  # fmt: skip
def test_a_bad_table_gets_its_cause(tables, message):
    with pytest.raises(DataError, match=message):
        islands.recipe(tables=tables).dataset(islands.view())


@pytest.mark.parametrize(
    ("top", "message"),
    [
        ('recession_dates = "2009Q2:2008Q4"', "not a recession's dates"),
        ('country = "Peru"\nnowcast = true', "nothing to nowcast"),
    ],
)
def test_a_bad_key_gets_its_cause(top, message):
    with pytest.raises(DataError, match=message):
        islands.recipe(top, tables="").dataset(islands.view())
