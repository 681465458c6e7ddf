"""The slow-moving parts of the US data: population, the natural rate, trend inflation and vacancies."""

import numpy as np
import pandas as pd

from prism.errors import DataError
from prism.ingestion.catalog import PACKAGED_HWI
from prism.quarters import spans
from prism.recipes.dataset import DataNote
from prism.recipes.hp_filter import hp_trend
from prism.recipes.inputs import Inputs

TRENDS_START = pd.Period("1959Q1")
AT_BOUND_BELOW = 0.25  # percent: a funds rate under this is at its lower bound
FUNDS_RATE_FLOOR = 0.125  # the middle of the lowest target range
POPULATION_WEIGHT = 0.2
LABOUR_FORCE_WEIGHT = 0.05  # the labour force moves with the cycle, so its trend must be slower
HP_SMOOTHING = 100_000
CPI_MINUS_PCE = 0.2
PAST_INFLATION_WEIGHT = 0.05  # a half-life of about three years
JOLTS_START, OVERLAP_END = pd.Period("2000-12", "M"), pd.Period("2014-12", "M")
SURVEYS_START, CPI10_START, PCE10_START = pd.Period("1979Q4"), pd.Period("1991Q4"), pd.Period("2007Q1")
LIVINGSTON_START = pd.Period("1990Q2")


def population_growth(data: Inputs) -> pd.Series:
    """Log change a quarter, smoothed: the raw series jumps at each census. Its last value holds."""
    growth = data.log(data.quarterly("CNP16OV", slow=True), "CNP16OV").diff()[TRENDS_START + 1 :]
    return _to_end(growth.ewm(alpha=POPULATION_WEIGHT, adjust=False).mean(), data)


def labour_force_growth(data: Inputs, bridged: bool = False) -> pd.Series:
    """Log change a quarter, smoothed, without the pandemic's fall and rebound. Its last value holds.

    The rebound ran on after 2021. So, once that is seen, `bridged` spreads the net fall over 2020-21.
    """
    growth = data.log(data.quarterly("CLF16OV", slow=True), "CLF16OV").diff()[TRENDS_START + 1 :]
    pandemic = growth.index.year.isin([2020, 2021])
    usual = growth.mask(
        pandemic, growth[pandemic].mean() if bridged and (growth.index.year > 2021).any() else np.nan
    )
    return _to_end(usual.ewm(alpha=LABOUR_FORCE_WEIGHT, adjust=False, ignore_na=True).mean(), data)


def gdp_prices(data: Inputs) -> pd.Series:
    if data.has("GDPCTPI"):
        return data.quarterly("GDPCTPI")
    _stand_in(data, "The implicit GDP deflator (GDP / GDPC1) stands in for the chain price index (GDPCTPI).")
    return 100 * data.quarterly("GDP") / data.quarterly("GDPC1")


def natural_rate(data: Inputs) -> pd.Series:
    """In percent, with CBO's projections beyond the sample."""
    if data.has("NROU"):
        return _to_end(data.quarterly("NROU", projections=True), data)
    _stand_in(
        data,
        f"A slow trend of the unemployment rate (HP filter, λ = {HP_SMOOTHING:,}) stands in for CBO's "
        "natural rate (NROU), and is held at its last value in the forecast.",
    )
    return _to_end(hp_trend(data.quarterly("UNRATE")[TRENDS_START:], "UNRATE", HP_SMOOTHING), data)


def trend_inflation(data: Inputs) -> pd.Series:
    """Percent a year: each source in its own era, then the last value."""
    quarters = pd.period_range(TRENDS_START, data.end)

    def survey(series_id: str, less: float = 0.0) -> pd.Series:
        values = data.quarterly(series_id) if data.has(series_id) else pd.Series(dtype=float)
        return values.reindex(quarters) - less

    early = survey("BREAKEVEN").where(quarters < SURVEYS_START)
    needs_ptr = early[data.start : SURVEYS_START - 1].isna().any()
    half_yearly = survey("LIVINGSTON", CPI_MINUS_PCE).fillna(survey("BLUECHIP", CPI_MINUS_PCE))
    pce10, cpi10 = survey("PCE10"), survey("CPI10", CPI_MINUS_PCE)
    # The last quarter without a survey lies between the Livingston survey and the first SPF.
    half_yearly = cpi10.where(quarters >= CPI10_START).fillna(half_yearly.where(quarters <= CPI10_START))
    half_yearly = half_yearly.interpolate(limit_area="inside", limit=3)
    half_yearly = half_yearly.where(np.full(len(quarters), _has_half_yearly(data)))
    pieces = {
        "the New York Fed's break-even rate": early,
        "FRB/US's PTR": survey("PTR").where(quarters < SURVEYS_START) if needs_ptr else early,
        f"the Livingston and Blue Chip surveys less {CPI_MINUS_PCE}": half_yearly[
            SURVEYS_START : CPI10_START - 1
        ],
        "the SPF's 10-year PCE inflation": pce10.interpolate(limit_area="inside").where(
            quarters >= PCE10_START
        ),
        f"the SPF's 10-year CPI inflation less {CPI_MINUS_PCE}": cpi10.where(quarters >= CPI10_START),
    }
    trend, eras = pd.Series(float("nan"), quarters), []
    for name, piece in pieces.items():
        piece = piece.reindex(quarters)
        taken = quarters[trend.isna() & piece.notna() & (quarters >= data.start)]
        trend = trend.fillna(piece)
        if len(taken):
            eras.append((taken[0], f"{name} in {spans(taken)}"))
    if eras:
        data.note(DataNote("splice", f"Trend inflation is {'; '.join(era for _, era in sorted(eras))}."))
    return _fill_trend_inflation(trend, data)


def _has_half_yearly(data: Inputs) -> bool:
    return data.has("BLUECHIP") and (data.has("LIVINGSTON") or data.end < LIVINGSTON_START)


def _fill_trend_inflation(trend: pd.Series, data: Inputs) -> pd.Series:
    quarters = trend.index
    sourced = np.select(
        [quarters < SURVEYS_START, quarters < CPI10_START],
        [data.has("PTR"), _has_half_yearly(data)],
        data.has("CPI10"),
    ).astype(bool)
    unsourced = trend.isna() & ~sourced & (quarters >= data.start)
    if data.stand_ins and unsourced.any():
        _stand_in(
            data,
            f"A slow average of past core PCE inflation (weight {PAST_INFLATION_WEIGHT} on the newest "
            f"quarter) stands in for surveys of long-run expectations in {spans(quarters[unsourced])}.",
        )
        inflation = 400 * data.log(data.quarterly("PCEPILFE"), "PCEPILFE").diff()
        average = inflation.ewm(alpha=PAST_INFLATION_WEIGHT).mean().reindex(quarters).ffill()
        trend = trend.mask(unsourced, average)
    if data.stand_ins and not data.has("PCE10") and data.has("CPI10") and quarters[-1] >= PCE10_START:
        _stand_in(data, f"CPI10 less {CPI_MINUS_PCE} stands in for the SPF's 10-year PCE inflation (PCE10).")
    held = quarters[trend.isna() & trend.ffill().notna()]
    if len(held):
        data.note(DataNote("stale", f"No survey covers {spans(held)}: trend inflation keeps its last value."))
    return trend.ffill()


def vacancy_cycle(data: Inputs) -> pd.Series:
    """Percent deviation of vacancies per member of the labour force from their slow trend."""
    openings = _job_openings(data)
    rate = (openings / data.monthly("CLF16OV")).dropna()
    quarterly = rate.groupby(rate.index.asfreq("Q")).mean()
    last_complete = (openings.index[-1] + 1).asfreq("Q") - 1
    logs = data.log(quarterly[TRENDS_START:last_complete], "The vacancy rate")
    return 100 * (logs - hp_trend(logs, "The vacancy rate", HP_SMOOTHING))


def _job_openings(data: Inputs) -> pd.Series:
    if data.has("HWI"):
        index, name = data.monthly("HWI"), "Barnichon's composite help-wanted index"
    else:
        index, name = data.monthly(PACKAGED_HWI), "the packaged copy of FRED-MD's help-wanted index"
    jolts = data.monthly("JTSJOL")[JOLTS_START:] if data.has("JTSJOL") else index.iloc[:0]
    if jolts.empty and data.end < JOLTS_START.asfreq("Q") + 1:
        data.note(DataNote("splice", f"Vacancies are {name}."))
        return index
    both = pd.concat([index, jolts], axis=1).sort_index()[JOLTS_START:OVERLAP_END].dropna()
    if both.empty:
        raise DataError(
            f"The help-wanted index and JTSJOL share no month from {JOLTS_START} to {OVERLAP_END}, so they "
            "cannot be spliced. Ingest the whole history of both."
        )
    scale = both.iloc[:, 1].mean() / both.iloc[:, 0].mean()
    data.note(
        DataNote(
            "splice",
            f"Vacancies are JOLTS job openings from {jolts.index[0]}. Before that they are {name}, times "
            f"{scale:.3f} so that the two have one mean from {both.index[0]} to {both.index[-1]}.",
        )
    )
    return pd.concat([scale * index[: jolts.index[0] - 1], jolts])


def _to_end(values: pd.Series, data: Inputs) -> pd.Series:
    if values.empty:
        return values
    return values.reindex(pd.period_range(values.index[0], max(values.index[-1], data.end))).ffill()


def _stand_in(data: Inputs, text: str) -> None:
    data.note(DataNote("stand_in", text))
