"""Tables 1 and 2 and Figure 8 of Galí, Smets and Wouters (2011).

The likely reasons for what is outside, on FRED-QD:
- Trend growth, tau: the data have been revised, and nearly permanent shocks tie the trend only loosely to
  mean growth.
- The measurement errors on wages: private payrolls stand in for the number of employees, so compensation is
  noisier and earnings get more weight.
- rho_p: the published mode is itself at the edge of its interval.
- Cells of Table 2: Table 1 rounds the wage markup's shock to 0.04 and its persistence to 0.99. Those give
  the markup a standard deviation of 9.9%, where section 4 says 12%. Values that round to the same digits
  (0.0449 and 0.9925; without unemployment data, 0.0749 and 0.9935) put all 180 cells inside. The file keeps
  the printed values.
"""

import pandas as pd

from prism.estimation.estimate import posterior_mode
from prism.estimation.priors import model_priors
from prism.forecasts.baseline import Baseline
from prism.forecasts.draws import Draws
from prism.models.loading import load_model
from prism.models.model import Model
from prism.recipes.dataset import Dataset
from prism.recipes.library.gsw import PAPER_END
from prism.replications.comparison import (
    Replication,
    Row,
    comparison_table,
    percent_inside,
    published,
    within,
)
from prism.replications.request import Request

VARIABLES = {
    "y": "output", "pi": "inflation", "w": "real wage", "n": "employment", "l": "labour force",
    "u": "unemployment",
}  # fmt: skip
GAP_CORRELATION = -0.95  # Figure 8
LAST_PLOTTED = "2010Q4"  # Figure 8 runs past the sample of the estimates
MODES_WANTED, CELLS_WANTED, SHARE_POINTS, CORRELATION_WITHIN = 75.0, 85.0, 5.0, 0.05
# Table 2 guided our reading of these shocks. Shares add up, so where the two have this percent of a
# variance, the other shocks' shares of it are fitted too.
FITTED_SHOCKS, FITTED_SHARE = ("e_p", "e_ls"), 25.0
_SUFFIXES = ("", " (no unemployment data)")  # by the column of the paper's tables


def replicate(request: Request) -> Replication:
    models = [load_model("gsw", {"unemployment_data": observed}) for observed in (1, 0)]
    data = request.dataset(models[0], LAST_PLOTTED)
    modes = []
    for done, model in enumerate(models):
        request.progress("Finding the modes", done / len(models))
        modes.append(posterior_mode(model, data.observables.loc[:PAPER_END], starts=1))
    estimates = [mode_rows(models[column], mode, column) for column, mode in enumerate(modes)]
    cells = [row for column, model in enumerate(models) for row in variance_rows(model, column)]
    correlation = gap_correlation(models[0].with_parameters(modes[0].to_dict()), data)
    rows = [
        *(
            percent_inside(f"modes{suffix}", own, MODES_WANTED)
            for suffix, own in zip(_SUFFIXES, estimates, strict=True)
        ),
        percent_inside("variance shares", cells, CELLS_WANTED),
        within("corr(output gap, unemployment)", GAP_CORRELATION, correlation, CORRELATION_WITHIN),
        *estimates[0],
        *estimates[1],
        *cells,
    ]
    notes = [
        "Our modes are those reached from the published ones; low and high are the 5th and 95th percentiles.",
        "Variance shares are at the published modes. Those are rounded to two decimals, which understates "
        "the wage markup shock.",
        "Table 2 guided the scale of the price markup shock and the persistence of labour supply. Their "
        "cells are inputs, as are all cells of a variance of which the two have a quarter or more.",
        *(note.text for note in data.notes if note.kind in ("stand_in", "gap")),
    ]
    if data.sample_label:
        notes.append("These are the packaged data. For both wage series, give a FRED-QD file with --from.")
    return Replication(comparison_table(rows), tuple(notes))


def mode_rows(model: Model, mode: pd.Series, column: int) -> list[Row]:
    printed = published("gsw_estimates").loc[column].itertuples(index=False)
    means = {prior.name: prior.mean for prior in model_priors(model)}
    return [
        Row(name + _SUFFIXES[column], theirs, mode[name], low, high).unless_passed_by(means[name])
        for name, theirs, low, high in printed
    ]


def variance_rows(model: Model, column: int) -> list[Row]:
    printed, suffix = published("gsw_variance_shares").loc[column], _SUFFIXES[column]
    shares = model.variance_decomposition(sorted(set(printed["horizon"])))
    ours = shares.set_index(["variable", "horizon", "shock"])["share"]
    fitted = printed[printed["shock"].isin(FITTED_SHOCKS)].groupby("horizon")[list(VARIABLES)].sum()
    return [
        within(
            f"{shock} in {label} at {horizon}{suffix}",
            row[name],
            ours[name, horizon, shock],
            SHARE_POINTS,
            "input" if shock in FITTED_SHOCKS or fitted.at[horizon, name] >= FITTED_SHARE else "test",
        )
        for (horizon, shock), row in printed.set_index(["horizon", "shock"]).iterrows()
        for name, label in VARIABLES.items()
    ]


def gap_correlation(model: Model, data: Dataset) -> float:
    """Of the smoothed gap. Simulated histories come in mirrored pairs, so one pair gives its exact mean."""
    gap = Baseline(Draws.of(model, None, 1), data).history(["output_gap"]).set_index("quarter")["mean"]
    return float(gap.corr(data.observables["u_obs"]))
