"""An invented country with monthly indicators, whose GDP is called GDP and whose rates are below zero."""

from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from prism.ingestion.series import RawSeries
from prism.ingestion.view import View
from prism.recipes.catalogue import toml_recipe
from tests.forecasts import small_country

MODEL = small_country.MODEL.replace("0.7*r(-1) + 0.3*", "rho*r(-1) + (1 - rho)*").replace(
    "model(linear);", "parameters rho; rho = 0.7;\nmodel(linear);"
)
MODEL += """
shock_groups; Demand = e_d, e_y; Jobs = e_u; Prices = e_p; Policy = e_r; end;
estimated_params; rho, beta_pdf, 0.7, 0.1; end;
"""
OBSERVABLES = """
[observables.dy]
series = "GDP"
transform = "growth"
name = "real_gdp_growth"
{growth}
[observables.pi]
series = "PRICES"
transform = "growth"
name = "prices"
role = "inflation"
[observables.u]
series = "JOBLESS"
name = "jobless"
role = "unemployment"
[observables.r]
series = "BANK"
scale = 0.25
name = "bank_rate"
role = "policy_rate"
"""
INDICATORS = """
[indicators]
FACTORIES = "growth"
SALES = { adjust = "stl" }
MOOD = "level"
JOBLESS = "difference"
BANK = { transform = "difference", group = "rates" }
[series]
GDP = { title = "Gross island product", publisher = "Island Statistics", delay = 60 }
FACTORIES = { title = "Factory output", delay = 35, release = "Industry" }
SALES = { delay = 25 }
MOOD = { title = "Business mood", delay = 1 }
JOBLESS = { delay = 10 }
PRICES = { delay = 15 }
BANK = { delay = 1 }
"""
MARKET = "[market]\nyields = { Y1 = 12, Y2 = 24 }\nweight = 0.5\n"
REGRESSION = 'regression = { weight = 0.6, predictors = [{ series = "MOOD" }] }'
DELAYS = {"GDP": 60, "FACTORIES": 35, "SALES": 25, "JOBLESS": 10, "PRICES": 15}
MONTHS = pd.period_range("1998-01", "2019-12", freq="M")
DAY = date(2019, 5, 12)  # all of 2019Q1's months are out, but not its GDP


@cache
def economy():
    """One factor drives activity. Each yield is the rate plus a fixed premium, so no change is expected."""
    noise = np.random.default_rng(3).normal(size=(7, len(MONTHS)))
    slow = pd.DataFrame(noise.T, MONTHS).ewm(alpha=0.3).mean()
    factor = 0.6 * slow[0]

    def level(changes):
        return 100 * np.exp(pd.Series(changes, MONTHS).cumsum() / 100)

    bank = -0.5 + 0.2 * slow[5]
    return {
        "GDP": level(0.17 + factor).groupby(MONTHS.asfreq("Q")).mean(),
        "FACTORIES": level(2 * factor + 0.15 * noise[1]),
        "SALES": level(0.2 + factor + 0.1 * noise[2]) * (1 + 0.1 * np.cos(np.pi * MONTHS.month / 6)),
        "MOOD": 20 * factor + noise[3],
        "JOBLESS": 5 - 0.5 * factor.ewm(alpha=0.1).mean() + 0.02 * noise[4],
        "PRICES": level(0.17 + 0.1 * noise[6]),
        "BANK": bank,
        "Y1": bank + 0.2,
        "Y2": bank + 0.5,
    }


def out_by(day=DAY, **changed):
    found = []
    for name, values in (economy() | changed).items():
        values = values[values.index.end_time.date <= day - timedelta(DELAYS.get(name, 1))]
        found.append(
            RawSeries.from_values(name, dict(zip(values.index.start_time.date, values, strict=True)), "ours")
        )
    return found


def view(day=DAY, **changed):
    return View(files=out_by(day, **changed), today=day)


def vintages(days):
    """As if each series had been saved on each of these days."""
    return [replace(one, vintage=day) for day in days for one in out_by(day)]


def text(top="", tables=INDICATORS, growth=""):
    return top + "\n" + OBSERVABLES.format(growth=growth) + tables


def recipe(top="", tables=INDICATORS, growth=""):
    return toml_recipe(small_country.model(MODEL), text(top, tables, growth), Path("islands.toml"))
