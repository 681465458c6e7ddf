"""Christiano, Trabandt and Walentin (2010), at their posterior means. It needs no data."""

import math

import numpy as np

from prism.forecasts.bargaining import bargaining_set, describe_risk
from prism.models.language.model_file import stderr_name
from prism.models.loading import load_model
from prism.models.model import Model
from prism.replications import ctw_open_published as published
from prism.replications.comparison import Replication, Row, comparison_table
from prism.replications.request import Request

LARGE_SHARE, SHARE_POINTS, CELLS_WANTED = 5.0, 5.0, 85.0  # all in percent


def replicate(request: Request) -> Replication:
    model = load_model("ctw-open")
    calibration = [
        _near(name, value, model.values[name], 0.1) for name, value in published.RECALIBRATED.items()
    ]
    cells = _variance_shares(model)
    inside = 100 * comparison_table(cells)["inside"].mean()
    summary = (f"percent of {len(cells)} variance shares inside", 100.0, inside, CELLS_WANTED, 100.0)
    rows = [*calibration, *_policy_shock(model), *_moments(model), summary, *cells]
    notes = (
        "Table A2 leaves out the units of the shocks. Each is a power of ten that we inferred, so the "
        "standard deviations and the variance shares are fitted to that extent.",
        "The paper gives no phi_a, on which the variance shares depend, and our reading of bshare is the "
        "one that gives its bargaining power. Those rows are not independent tests.",
        _explain_financial_series(model),
        describe_risk(bargaining_set(model)),
    )
    return Replication(comparison_table(rows), notes)


def _near(item: str, value: float, ours: float, share: float) -> Row:
    return item, value, ours, value * (1 - share), value * (1 + share)


def _policy_shock(model: Model) -> list[Row]:
    responses = model.impulse_responses().query("shock == 'e_R'")
    paths = responses.pivot(index="period", columns="variable", values="value")
    paths *= published.RATE_RISE / 100 / paths.at[1, "policy_rate"]
    peak = model.values["unemployment_rate"] + paths["unemployment_rate"].max()
    slack = (published.UNEMPLOYMENT_PEAK - published.UNEMPLOYMENT) / 4
    return [
        _near(
            "policy shock: spread in basis points", published.SPREAD_RISE, 100 * paths["spread"].max(), 0.25
        ),
        _within("policy shock: peak unemployment", published.UNEMPLOYMENT_PEAK, peak, slack),
        _near(
            "policy shock: quarter of the peak",
            published.PEAK_QUARTER,
            paths["unemployment_rate"].idxmax(),
            0.25,
        ),
    ]


def _within(item: str, value: float, ours: float, distance: float) -> Row:
    return item, value, ours, value - distance, value + distance


def _moments(model: Model) -> list[Row]:
    """Of the series as observed: measurement errors included, and growth rates not demeaned."""
    moments = model.with_parameters({"demeaned_growth": 0}).moments()
    means, sds = [], []
    for name, (mean, sd) in published.MOMENTS.items():
        means.append(_within(f"mean of {name}", mean, moments.mean[name], 0.01))
        sds.append(_near(f"s.d. of {name}", sd, math.hypot(moments.sd[name], _error(model, name)), 0.15))
    return means + sds


def _variance_shares(model: Model) -> list[Row]:
    solution = model.solve()
    variances = np.cumsum(solution.respond(solution.impulses(max(published.HORIZONS))) ** 2, axis=0)
    rows = []
    for name, shocks in published.VARIANCE_SHARES.items():
        # Table A4's columns fall short of 100 where the measurement error is calibrated, and only there.
        noise = 0 if stderr_name(name) in model.file.priors else _error(model, name) ** 2
        by_shock = variances[:, :, model.variables.index(name)]
        ours = 100 * by_shock / (by_shock.sum(axis=1, keepdims=True) + noise)
        for shock, shares in shocks.items():
            for horizon, share in zip(published.HORIZONS, shares, strict=True):
                if share > LARGE_SHARE:
                    found = ours[horizon - 1, model.shocks.index(shock)]
                    rows.append(_within(f"{shock} in {name} at {horizon}", share, found, SHARE_POINTS))
    return rows


def _error(model: Model, name: str) -> float:
    return model.values[stderr_name(name)]


def _explain_financial_series(model: Model) -> str:
    sd = model.moments().sd
    sums = " and ".join(
        f"{sd[name] + _error(model, name):.2f} for {name} (published {published.MOMENTS[name][1]:.2f})"
        for name in ("net_worth_growth", "spread_growth")
    )
    return (
        "Where the measurement error is estimated, Table A3 seems to add its standard deviation to the "
        f"model's, where we add the variances. Added that way, ours are {sums}."
    )
