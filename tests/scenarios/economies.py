"""Models for the tests of scenarios, and runs of them that are stored without estimating."""

from dataclasses import replace
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from prism.db.database import open_database, writing
from prism.db.runs import RunRecord
from prism.fit import Fit
from prism.models.loading import load_model, model_from_text
from prism.recipes.dataset import Dataset, ReportedVariable
from prism.runs.archive import StoredRun, save_run
from prism.runs.encoding import FORMAT
from prism.scenarios.running import run_scenarios
from prism.signals.signal import Signal, Signals
from tests.datasets import sample_dataset
from tests.reports.simulated import simulated_posterior

DYNARE = Path(__file__).parent / "dynare"

# Three equations with no memory, so that most answers have a closed form.
BETA, KAPPA, PHI, NEUTRAL = 0.99, 0.1, 1.5, 1.0
SD_DEMAND, SD_COST, SD_POLICY = 0.2, 0.05, 0.1
TAGS = "[role='policy_rule', instrument='funds_rate', rate='funds_rate']"
TEXTBOOK = f"""
var output_gap inflation funds_rate;
varexo e_d e_u e_r;
parameters beta kappa phi neutral;
beta = {BETA}; kappa = {KAPPA}; phi = {PHI}; neutral = {NEUTRAL};
model(linear);
    output_gap = output_gap(+1) - (funds_rate - neutral - inflation(+1)) + e_d;
    inflation = beta * inflation(+1) + kappa * output_gap + e_u;
    {TAGS}
    funds_rate = neutral + phi * inflation + e_r;
end;
shocks;
    var e_d; stderr {SD_DEMAND};
    var e_u; stderr {SD_COST};
    var e_r; stderr {SD_POLICY};
end;
varobs output_gap inflation funds_rate;
"""


def textbook(text=TEXTBOOK, draws=20, floor=0.0):
    """On simulated data through 2024Q4."""
    quarters = pd.period_range(end="2024Q4", periods=12, freq="Q")
    values = np.random.default_rng(0).normal([0, 0, NEUTRAL], 0.1, (12, 3))
    frame = pd.DataFrame(values, quarters, ["output_gap", "inflation", "funds_rate"])
    reported = tuple(
        ReportedVariable(name, name, "", name, frame[name], floor=floor if name == "funds_rate" else None)
        for name in frame
    )
    return Fit(model_from_text(text), Dataset(frame, reported), draws=draws)


@cache
def sample(end=None):
    return sample_dataset(None, end)


def data_through_2019():
    """What Dynare was given."""
    observables = pd.read_csv(DYNARE / "observables.csv", index_col="quarter")
    return replace(
        sample("2019Q4"), observables=observables.set_axis(pd.PeriodIndex(observables.index, freq="Q"))
    )


def prism2_near_its_calibration(data, draws=20):
    """With a simulated posterior: each parameter is within 1% of the value in the file."""
    model, rng = load_model("prism2"), np.random.default_rng(1)
    posterior = simulated_posterior(list(model.file.priors), rng)[0]
    centre = model.parameters[posterior.draws.columns].to_numpy()
    values = centre * rng.uniform(0.99, 1.005, posterior.draws.shape)
    near = pd.DataFrame(values, posterior.draws.index, posterior.draws.columns)
    return Fit(model, data, replace(posterior, draws=near), draws)


def signalled(fit, shift):
    """A source has the textbook's rate so far above the model's mean for a year."""
    values = fit.forecast(4).table()[["funds_rate"]] + shift
    return fit.with_adjustment(Signals(None, ((Signal("market", values, 0 * values + 1),),)))


def store_run(url, fit, run_id="stored", status="passed"):
    quarter, manifest = str(fit.data.last_quarter), {"format": FORMAT, "title": "Forecast"}
    record = RunRecord(
        run_id,
        datetime.now(UTC),
        fit.model.name,
        fit.model.sha256,
        quarter,
        "sample",
        False,
        status,
        None,
        manifest,
    )
    engine = open_database(url)
    with writing(engine) as connection:
        save_run(connection, StoredRun(record, fit.model.text, fit.data, fit.posterior, fit.forecast()), {})
    engine.dispose()


def answer(fit, scenario, **options):
    return run_scenarios(fit.baseline, [scenario], **options)[0]


def central(result, column="scenario"):
    """One row a quarter, one column a variable."""
    return result.central.pivot(index="quarter", columns="variable", values=column)


def effect(result):
    return central(result) - central(result, "baseline")
