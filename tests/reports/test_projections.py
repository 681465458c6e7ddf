"""The briefing of a model with drivers, on simulated draws near `outlook`'s calibration."""

from datetime import date
from functools import cache

import numpy as np
import pandas as pd
import pytest

from prism.assembly import assemble
from prism.fit import Fit
from prism.reports.blocks import Table
from prism.reports.briefing import briefing_document
from prism.reports.exports import csv_tables
from prism.reports.wording import fixed
from tests.driven import fit, outlook
from tests.reports.simulated import simulated_posterior


@cache
def content():
    model, rng = outlook(), np.random.default_rng(1)
    posterior = simulated_posterior(list(model.file.priors), rng)[0]
    values = model.parameters[posterior.draws.columns].to_numpy() * rng.uniform(
        0.995, 1.005, posterior.draws.shape
    )
    near = type(posterior)(
        **vars(posterior) | {"draws": pd.DataFrame(values, posterior.draws.index, posterior.draws.columns)}
    )
    baseline = Fit(model, fit().data, near, 20).baseline
    return assemble(baseline, run_id="unstored", issued=date(2022, 11, 1))


@pytest.fixture(scope="module")
def sections():
    return {section.title: section.blocks for section in briefing_document(content()).sections}


def rows(blocks, title):
    (table,) = (block for block in blocks if isinstance(block, Table) and block.title == title)
    return {row.cells[0].text: [cell.text for cell in row.cells[1:]] for row in table.rows}, table


def test_the_projections_are_the_forecast_with_a_longer_run(sections):
    found, table = rows(sections["Projections and the stance of policy"], "Economic projections")
    assert [cell.text for cell in table.header[1:]] == ["2022", "2023", "2024", "2025", "Longer run"]
    assert list(found)[:3] == ["Real GDP growth", "Unemployment rate", "Payroll growth"]
    annual = content().forecast.annual.set_index(["variable", "year"])["mean"]
    assert found["Ten-year Treasury yield"][1] == fixed(annual["treasury_10y", 2023], 1)
    assert found["Headline PCE inflation"][-1] == "2.0"
    assert found["Federal funds rate"][-1] == fixed(2 + annual["neutral_rate", 2025], 1)


def test_there_is_one_neutral_rate(sections):
    neutral = fixed(content().forecast.table()["neutral_rate"].iloc[0], 1)
    assert (
        f"neutral real rate is estimated at {neutral}%"
        in sections["Projections and the stance of policy"][0].text
    )
    assert f"the model's neutral rate, {neutral}%" in sections["What policy rules prescribe"][-1].text
    found, _ = rows(sections["Output gap and neutral rate"], "Averages by year")
    assert found["Neutral rate"][3] == neutral and "Natural rate of interest" not in found


def test_three_alternatives_are_printed_by_default(sections):
    names = ["Oil shock", "Credit crunch", "Productivity boom"]
    assert [block.lead for block in sections["Alternative scenarios"][:3]] == names
    assert list(csv_tables(content())["alternatives.csv"]["name"].unique()) == names


def test_inflation_is_explained_year_by_year(sections):
    found, _ = rows(sections["What drives the forecast"], "Headline PCE inflation by cause")
    parts = content().decomposition.table("headline_pce_inflation").loc["2021Q1":"2021Q4"].mean()
    assert found["Energy and food"][4] == fixed(parts["energy_and_food"], 1, signed=True)
