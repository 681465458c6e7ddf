"""An invented country: a linear model, its own files and a TOML recipe, with no name that the US has."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from prism.fit import Fit
from prism.ingestion.view import View
from prism.models.loading import model_from_text
from prism.recipes.catalogue import toml_recipe
from prism.signals.nowcast.results import NoisyObservations
from prism.signals.signal import Signal, Signals
from tests.second_filter import smoother_for

MODEL = """
var dy pi u r x d;
varexo e_d e_y e_p e_u e_r;
model(linear);
    x = 0.5*x(+1) + 0.4*x(-1) - 0.2*(r - 0.5 - pi(+1)) + d;
    d = 0.6*d(-1) + e_d;
    dy = 0.5 + x - x(-1) + e_y;
    pi = 0.05 + 0.5*pi(+1) + 0.4*pi(-1) + 0.03*x + e_p;
    u = 1.5 + 0.7*u(-1) - 0.2*x + e_u;
    [role='policy_rule', instrument='r', rate='r', shock='e_r', inflation='pi', gap='x']
    r = 0.7*r(-1) + 0.3*(1 + 1.5*(pi - 0.5) + 0.125*x) + e_r;
end;
shocks;
    var e_d; stderr 0.1; var e_y; stderr 0.4; var e_p; stderr 0.08; var e_u; stderr 0.1; var e_r; stderr 0.08;
end;
varobs dy pi u r;
"""
RECIPE = """
files = ["output.csv", "prices.csv", "jobless.csv", "bank.csv"]
{top}
[observables.dy]
series = "OUTPUT"
transform = "growth"
name = "activity"
role = "output"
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
{rate}
"""
NAMES = {"dy": "activity", "pi": "prices", "u": "jobless", "r": "bank_rate"}
STATISTICS = ["mean", "p05", "p16", "p50", "p84", "p95"]
LAST = pd.Period("2018Q4")  # of output
AHEAD = pd.period_range(LAST + 1, periods=40)


@cache
def model(text=MODEL):
    return model_from_text(text, "country")


def series(months=0):
    """The monthly ones run on for so many months after output."""
    rng, dates = np.random.default_rng(4), pd.period_range("2009-01", periods=132, freq="M")
    steps = rng.normal(size=(4, len(dates)))
    wiggles = pd.DataFrame(steps.T, dates).ewm(alpha=0.2).mean()
    monthly = {
        "PRICES": pd.Series(100 * np.exp(np.cumsum(0.5 / 3 + 0.1 * steps[0]) / 100), dates),
        "JOBLESS": 5 + 0.5 * wiggles[1],
        "BANK": 4 + wiggles[2],
    }
    growth = pd.Series(0.5 + 0.5 * steps[3, :40], pd.period_range(end=LAST, periods=40))
    end = LAST.asfreq("M", "end") + months
    return {"OUTPUT": 100 * np.exp(growth.cumsum() / 100)} | {n: s.loc[:end] for n, s in monthly.items()}


def observed(months=0):
    """What the recipe should make of them, in whole quarters."""
    whole = {n: s.groupby(s.index.asfreq("Q")).mean() for n, s in series(months - months % 3).items()}
    dy, pi = (100 * np.log(whole[name]).diff() for name in ("OUTPUT", "PRICES"))
    return pd.DataFrame({"dy": dy, "pi": pi, "u": whole["JOBLESS"], "r": whole["BANK"] / 4}).iloc[1:]


def in_reporting_units(table):
    rates = {name: 100 * np.expm1(table[name] / 25) for name in ("dy", "pi")}
    return table.assign(r=4 * table["r"], **rates).rename(columns=NAMES)


def recipe_and_view(months=0, top="", rate="", text=RECIPE, model_text=MODEL, **more):
    with TemporaryDirectory() as folder:
        for name, values in (series(months) | more).items():
            dated = values.set_axis(values.index.start_time).rename(name).rename_axis("observation_date")
            dated.to_csv(Path(folder) / f"{name.lower()}.csv")
        recipe = toml_recipe(model(model_text), text.format(top=top, rate=rate), Path(folder) / "recipe.toml")
        return recipe, recipe.with_own_series(View())


def country(months=0, draws=10, end=None, **options):
    recipe, view = recipe_and_view(months, **options)
    return Fit(recipe.model, recipe.dataset(view, end), draws=draws)


def signal(source="var", weight=1.0, **paths):
    values = pd.DataFrame(paths, dtype=float)
    values = values.set_axis(AHEAD[: len(values)])
    return Signal(source, values, 0 * values + weight)


def nowcast(variance, **values):
    table = pd.DataFrame(values, AHEAD[:1])
    return NoisyObservations(table, 0 * table + variance, pd.Series(dtype=float))


def with_signals(fit):
    """A nowcast, a pool for the rate, and a pool of two sources for activity."""
    pools = (
        (signal("market", 0.8, bank_rate=[3.8, 3.5, 3.2, 3.0, 3.0, 3.1]),),
        (signal("var", 0.3, jobless=[5.4] * 6), signal("regressions", 0.5, jobless=np.linspace(5.2, 6, 6))),
    )
    return fit.with_adjustment(Signals(nowcast(0.05, dy=0.1), pools, noise=0.02))


def smoothed(known, quarters, variances=None, text=MODEL):
    """statsmodels' means and variances of the observables for the quarters ahead. `variances` are noise."""
    data = known.reindex(pd.period_range(known.index[0], LAST + quarters))
    smoother = smoother_for(model(text), data)
    if variances is not None:
        noise = variances.reindex_like(data).fillna(0).to_numpy()
        smoother["obs_cov"] = np.dstack([np.diag(row) for row in noise])
    result, design = smoother.smooth(), smoother["design"]
    means = (design @ result.smoothed_state).T + smoother["obs_intercept"]
    spreads = np.einsum("ij,jkt,ik->ti", design, result.smoothed_state_cov, design)
    return (pd.DataFrame(each, data.index, data.columns).iloc[-quarters:] for each in (means, spreads))


def in_model_units(fit, quarters):
    """The means and the standard deviations of the simulated paths."""
    projection = fit.projection(quarters)
    paths = projection.paths[..., [projection.variables.index(name) for name in NAMES]]
    return (pd.DataFrame(each, projection.quarters, list(NAMES)) for each in (paths.mean(0), paths.std(0)))
