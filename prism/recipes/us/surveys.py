"""The forecasts of the Survey of Professional Forecasters and of the Tealbook, by reported variable."""

import pandas as pd

from prism.ingestion.survey import COLLECTIONS, HORIZONS, SURVEY_IDS
from prism.ingestion.view import View
from prism.quarters import quarter_of

TEALBOOK_IDS = {
    "real_gdp_growth": "TEALBOOK:GRGDP",
    "core_pce_inflation": "TEALBOOK:GPPCEX",
    "unemployment_rate": "TEALBOOK:UNEMP",
}
_LEVELS = {"unemployment_rate": "UNEMP", "core_pce_inflation": "COREPCE", "headline_pce_inflation": "PCE"}


def survey_forecasts(view: View) -> dict[str, pd.DataFrame]:
    """By variable, in reporting units: a row a survey, a column a horizon. The median, or else the mean."""
    found = view.read(SURVEY_IDS)

    def columns(name: str, first: int = 2) -> pd.DataFrame:
        each = {h: found[key].values for h in HORIZONS if (key := f"{name}{first + h}") in found}
        return pd.DataFrame({h: {quarter_of(day): v for day, v in one.items()} for h, one in each.items()})

    def tables(of: str) -> dict[str, pd.DataFrame]:
        from_levels = 100 * ((columns(f"{of}:RGDP") / columns(f"{of}:RGDP", 1)) ** 4 - 1)
        levels = {ours: columns(f"{of}:{name}") for ours, name in _LEVELS.items()}
        return {"real_gdp_growth": columns(f"{of}:DRGDP").combine_first(from_levels), **levels}

    medians, means = map(tables, COLLECTIONS)
    both = {name: medians[name].combine_first(means[name]).dropna(how="all") for name in medians}
    return {name: table for name, table in both.items() if not table.empty}


def surveyed_falls(view: View) -> pd.DataFrame:
    """The survey's mean chance of a fall in GDP: a row a survey, and a column a horizon."""
    found = view.read(f"{of}RECESS{1 + h}" for h in HORIZONS for of in ("", "SPF-MEAN:"))
    chances = {int(name[-1]) - 1: one.values for name, one in found.items()}
    return pd.DataFrame(
        {h: {quarter_of(day): v / 100 for day, v in one.items()} for h, one in chances.items()}
    )
