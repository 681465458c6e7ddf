"""A recipe of another country: its roles, events, checks, recessions and target."""

from dataclasses import replace
from datetime import date

import pandas as pd
import pytest
from scipy.stats import norm

from prism import Scenario
from prism.checks.review import review
from prism.errors import DataError, PrismError
from prism.estimation.posterior import Posterior
from prism.fit import Fit
from prism.ingestion.view import sample_view
from prism.recipes.catalogue import toml_recipe
from prism.recipes.us.standards import STANDARDS
from tests.forecasts.small_country import RECIPE, country, model, observed, smoothed

US_CHECKS = {criterion.name for criterion in STANDARDS.criteria}
SLUMPS = pd.Series(0, pd.period_range("2009-01", "2018-12", freq="M")).mask(lambda s: s.index.year == 2012, 1)


def with_file(name):
    return RECIPE.replace('"bank.csv"', f'"bank.csv", "{name}.csv"')


def us_checks(fit):
    posterior = Posterior(pd.DataFrame(index=range(10)), pd.DataFrame(), "metropolis", 0, 0.0)
    return US_CHECKS & {check.name for check in review(Fit(fit.model, fit.data, posterior, 10).baseline)}


def test_roles_bring_the_standard_risks():
    risks = country(rate="floor = 0.0").risks()
    assert risks["event"].unique().tolist() == [
        "recession",
        "prices > 3",
        "prices < 1",
        "jobless up by a point",
        "bank_rate at its bound",
    ]
    roleless = "\n".join(line for line in RECIPE.splitlines() if not line.startswith("role"))
    assert country(text=roleless).risks().empty


def test_the_recipes_events_follow_the_standard_ones():
    means, variances = (table["u"].iloc[-1] for table in smoothed(observed(), 4))
    last = country(draws=1000, top='events = ["jobless > 5.2 @ +4"]').risks().iloc[-1]
    assert (last["event"], last["period"]) == ("jobless > 5.2", "2019Q4")
    assert last["probability"] == pytest.approx(norm.sf(5.2, means, variances**0.5), abs=0.025)


def test_the_target_moves_the_risks_and_the_loss():
    fit = country(top="inflation_target = 4")
    assert {"prices > 5", "prices < 3"} < set(fit.risks()["event"])
    stated = country().scenario(Scenario().optimal(target=4)).loss
    assert fit.scenario(Scenario().optimal()).loss == pytest.approx(stated)
    assert country().scenario(Scenario().optimal()).loss != pytest.approx(stated)


def test_other_data_get_no_us_checks_or_recessions():
    fit = country(text=with_file("usrec"), USREC=SLUMPS)
    assert not fit.data.recessions
    assert not us_checks(fit)


def test_a_recipe_names_its_checks_and_its_recessions():
    top = 'checks = ["policy_unemployment"]\nrecessions = "slumps"'
    fit = country(top=top, text=with_file("slumps"), SLUMPS=SLUMPS)
    assert fit.data.recessions == ((date(2012, 1, 1), date(2012, 12, 1)),)
    assert us_checks(fit) == {"policy_unemployment"}


def test_a_series_of_recessions_that_is_missing_is_named():
    data = country(top='recessions = "SLUMPS"').data
    assert not data.recessions and any("SLUMPS" in note.text for note in data.notes)


@pytest.mark.parametrize(("top", "has_them"), [("", True), ("checks = []\nrecessions = []", False)])
def test_us_series_bring_both_unless_the_recipe_declines(tmp_path, top, has_them):
    text = RECIPE.split("\n", 2)[2].format(top=top, rate="")
    for own, us in {"OUTPUT": "GDPC1", "PRICES": "PCEPILFE", "JOBLESS": "UNRATE", "BANK": "FEDFUNDS"}.items():
        text = text.replace(own, us)
    view, flags = sample_view(), dict(zip(SLUMPS.index.start_time.date, SLUMPS, strict=True))
    series = view.series | {"USREC": replace(view.series["UNRATE"], series_id="USREC", values=flags)}
    data = toml_recipe(model(), text, tmp_path / "us.toml").dataset(replace(view, series=series))
    assert bool(data.recessions) == bool(data.standards.criteria) == has_them


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"text": RECIPE.replace('"unemployment"', '"jobs"')}, "role' cannot be 'jobs'.*'unemployment'"),
        ({"text": RECIPE.replace('"unemployment"', '"output"')}, "two observables have the role 'output'"),
        ({"text": RECIPE.replace('"growth"', '"log"')}, "the output role is for a rate of change"),
        ({"top": 'checks = ["policy_inflaton"]'}, "no check.*Did you mean 'policy_inflation'"),
        ({"top": 'inflation_target = "two"'}, "'inflation_target' cannot be 'two'"),
        ({"top": "inflation_target = nan"}, "'inflation_target' cannot be 'nan'"),
        ({"top": 'recessions = ["A", "B"]'}, "'recessions' cannot be"),
        ({"top": "events = [3]"}, "'events.0' cannot be '3'"),
    ],
)
def test_a_bad_value_is_refused(options, message):
    with pytest.raises(DataError, match=message):
        country(**options)


@pytest.mark.parametrize(
    ("event", "message"), [("rain", "'rain' is not an event"), ("jobles > 5 @ +1", "Did you mean 'jobless'")]
)
def test_a_bad_event_gets_its_cause(event, message):
    with pytest.raises(PrismError, match=message):
        country(top=f'events = ["{event}"]').risks()
