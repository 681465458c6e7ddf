"""What to say of a condition on a quarter that is published, in whole or in part."""

import pandas as pd

from prism.forecasts.baseline import Baseline
from prism.quarters import spans
from prism.recipes.dataset import ReportedVariable

UNUSUAL_STEP = 3.0  # standard deviations of a month's change
_MONTHS = {1: ("A third", "each month that is left"), 2: ("All but a month", "that month")}


def published_note(
    baseline: Baseline, variable: ReportedVariable, quarters: pd.PeriodIndex, what: str
) -> str:
    latest = baseline.latest(variable).reindex(quarters).dropna()
    value = f", at {latest.iloc[-1]:.2f}" if len(latest) == len(quarters) == 1 else ""
    return f"{variable.label} is published for {spans(quarters)}{value}, so the {what} is skipped there."


def part_quarter_warning(
    baseline: Baseline, variable: ReportedVariable, quarter: pd.Period, value: float
) -> str | None:
    """The months that are left must bring the whole quarter to the value."""
    for part in baseline.data.edge.parts:
        if (part.variable, part.quarter) == (variable.name, quarter):
            step = part.required_step(value)
            if abs(step - part.usual_step) > UNUSUAL_STEP * part.step_sd:
                unit = "%" if part.form == "growth" else ""
                known, left = _MONTHS[part.published]
                return (
                    f"{known} of {variable.name} in {quarter} is published. "
                    f"{value:.2f} for the quarter takes a change of {step:+.2f}{unit} in {left}, which is "
                    f"implausible: a month's change has a standard deviation of {part.step_sd:.2f}{unit}. "
                    f"Start in {quarter + 1}, or give a value nearer the baseline."
                )
    return None
